find_package(OpenCASCADE REQUIRED)
find_package(ZLIB REQUIRED)
find_path(TOLSMITH_CLP_HEADERS ClpSimplex.hpp PATH_SUFFIXES coin coin-or REQUIRED)
find_library(TOLSMITH_CLP Clp REQUIRED)
find_library(TOLSMITH_COIN_UTILS CoinUtils REQUIRED)

# Open CASCADE's headers and STEP libraries, for whatever builds or shows solids. Where its versions differ in
# code, see src/occt/versions.hpp.
add_library(tolsmith_occt INTERFACE)
add_library(Tolsmith::occt ALIAS tolsmith_occt)
target_include_directories(tolsmith_occt SYSTEM INTERFACE ${OpenCASCADE_INCLUDE_DIR})
if(OpenCASCADE_VERSION VERSION_LESS 7.8)
  set(occt_step TKSTEP TKSTEPBase)
  set(TOLSMITH_OCCT_XDE TKXDESTEP TKXCAF TKLCAF TKCDF PARENT_SCOPE)
else()
  set(occt_step TKDESTEP)
  set(TOLSMITH_OCCT_XDE TKXCAF TKLCAF TKCDF PARENT_SCOPE)
endif()
if(OpenCASCADE_VERSION VERSION_GREATER_EQUAL 8)  # it deprecates the names that 7.6 needs
  target_compile_definitions(tolsmith_occt INTERFACE $<BUILD_INTERFACE:OCCT_NO_DEPRECATED>)
endif()
target_link_libraries(tolsmith_occt INTERFACE
  ${occt_step} TKXSBase TKMesh TKShHealing TKTopAlgo TKGeomAlgo TKBRep TKGeomBase TKG3d TKG2d TKMath TKernel)

# The one layer that includes Open CASCADE.
add_library(geometry_occt OBJECT
  src/occt/deferred_solids.cpp
  src/occt/edges.cpp
  src/occt/entities.cpp
  src/occt/face_range.cpp
  src/occt/faces.cpp
  src/occt/healing.cpp
  src/occt/mesh.cpp
  src/occt/placements.cpp
  src/occt/shapes.cpp
  src/occt/shells.cpp
  src/occt/split.cpp
  src/occt/transfer.cpp)
target_include_directories(geometry_occt PRIVATE include src)
target_link_libraries(geometry_occt PRIVATE Tolsmith::core Tolsmith::occt fmt::fmt)

# The stroke font of the graphic dimensions is compiled in.
find_file(TOLSMITH_STROKE_FONT futural.jhf PATH_SUFFIXES share/hershey-fonts REQUIRED)
file(READ ${TOLSMITH_STROKE_FONT} stroke_font)
file(CONFIGURE OUTPUT stroke_font.inc CONTENT "R\"font(@stroke_font@)font\"\n" @ONLY)

tolsmith_library(geometry
  $<TARGET_OBJECTS:geometry_occt>
  src/annotation/annotation.cpp
  src/annotation/callouts.cpp
  src/annotation/dimension_layout.cpp
  src/annotation/frame_layout.cpp
  src/annotation/frames.cpp
  src/annotation/graphic.cpp
  src/annotation/semantic.cpp
  src/annotation/stroke_font.cpp
  src/chain/chain_writer.cpp
  src/chain/collisions.cpp
  src/chain/diagnosis.cpp
  src/chain/dimension.cpp
  src/chain/dimensioning.cpp
  src/chain/doubts.cpp
  src/chain/duty.cpp
  src/chain/fixes.cpp
  src/chain/floats.cpp
  src/chain/gauges.cpp
  src/chain/held_terms.cpp
  src/chain/holding.cpp
  src/chain/joint_candidates.cpp
  src/chain/joints.cpp
  src/chain/measurement.cpp
  src/chain/near_contacts.cpp
  src/chain/neighbourhood.cpp
  src/chain/picks.cpp
  src/chain/posed.cpp
  src/chain/rivals.cpp
  src/chain/seated_parts.cpp
  src/chain/size_tree.cpp
  src/chain/terms.cpp
  src/chain/ties.cpp
  src/chain/tilt_supports.cpp
  src/chain/usual.cpp
  src/chain/wording.cpp
  src/chain/zone_effect.cpp
  src/chain/zones.cpp
  src/pattern/datums.cpp
  src/pattern/fastener.cpp
  src/pattern/hole_pattern.cpp
  src/pattern/pattern_chain.cpp
  src/contact/box_tree.cpp
  src/contact/clamps.cpp
  src/contact/contact.cpp
  src/contact/gaps.cpp
  src/contact/interference.cpp
  src/contact/near_features.cpp
  src/contact/relation.cpp
  src/contact/slots.cpp
  src/contact/trim.cpp
  src/parts/assembly.cpp
  src/parts/boards.cpp
  src/parts/body_role.cpp
  src/parts/envelopes.cpp
  src/parts/extents.cpp
  src/parts/features.cpp
  src/parts/form.cpp
  src/parts/model.cpp
  src/parts/names.cpp
  src/parts/ring_bearings.cpp
  src/parts/roles.cpp
  src/parts/shape_roles.cpp
  src/parts/standard_sizes.cpp
  src/parts/surface_fit.cpp
  src/parts/survey.cpp
  src/parts/vocabulary.cpp
  src/pmi/dimension_reader.cpp
  src/pmi/drawn.cpp
  src/pmi/entities.cpp
  src/pmi/face_ties.cpp
  src/pmi/geometric_reader.cpp
  src/pmi/pmi.cpp
  src/pmi/spans.cpp
  src/pmi/suggestions.cpp
  src/pmi/tolerance_finder.cpp
  src/pmi/zone_finder.cpp
  src/scan/bought.cpp
  src/scan/loops.cpp
  src/scan/markings.cpp
  src/scan/patterns.cpp
  src/scan/ranking.cpp
  src/scan/scan.cpp
  src/scan/sites.cpp
  src/scan/steps.cpp
  src/scan/wheels.cpp
  src/statics/constraint.cpp
  src/statics/freedom.cpp
  src/statics/graph.cpp
  src/statics/mechanism.cpp
  src/statics/mobility.cpp
  src/statics/overhang.cpp
  src/statics/search.cpp
  src/statics/seating.cpp
  src/statics/series.cpp
  src/statics/statics.cpp
  src/statics/stops.cpp
  src/step/lexer.cpp
  src/step/load.cpp
  src/step/placement.cpp
  src/step/records.cpp
  src/step/step_file.cpp
  src/step/strings.cpp
  src/step/structure.cpp
  src/step/writer.cpp)
target_include_directories(tolsmith_geometry PRIVATE src ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(tolsmith_geometry SYSTEM PRIVATE ${TOLSMITH_CLP_HEADERS})
target_link_libraries(tolsmith_geometry
  PUBLIC Tolsmith::core
  PRIVATE $<LINK_ONLY:Tolsmith::occt> Eigen3::Eigen fmt::fmt ZLIB::ZLIB ${TOLSMITH_CLP} ${TOLSMITH_COIN_UTILS})
