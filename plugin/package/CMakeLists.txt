# What `cmake --install` installs, and the Debian package of it.
include(CMakePackageConfigHelpers)

install(TARGETS tolsmith)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE ${PROJECT_SOURCE_DIR}/NOTICE
        DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ${PROJECT_BINARY_DIR}/samples ${PROJECT_SOURCE_DIR}/samples/tables
        DESTINATION ${CMAKE_INSTALL_DATADIR}/tolsmith
        FILES_MATCHING REGEX [[\.(toml|step|csv)$]] PATTERN CMakeFiles EXCLUDE)

install(DIRECTORY ${PROJECT_SOURCE_DIR}/plugin/freecad DESTINATION ${CMAKE_INSTALL_DATADIR}/tolsmith
        USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)

# The program describes its own commands, so these cannot fall behind it.
function(install_manual format name destination)
  add_custom_command(OUTPUT ${format}.txt COMMAND tolsmith manual ${format} > ${format}.txt DEPENDS tolsmith)
  add_custom_target(manual_${format} ALL DEPENDS ${format}.txt)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${format}.txt DESTINATION ${destination} RENAME ${name})
endfunction()
install_manual(man tolsmith.1 ${CMAKE_INSTALL_MANDIR}/man1)
install_manual(bash tolsmith ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install_manual(zsh _tolsmith ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)

# find_package(Tolsmith). A program that links our libraries needs none of the header-only ones that we compiled in.
set(libraries core geometry system study_values present study scan report viewer)
foreach(name IN LISTS libraries)
  get_target_property(links tolsmith_${name} INTERFACE_LINK_LIBRARIES)
  string(REGEX REPLACE "(\\$<LINK_ONLY:(Boost::headers|Eigen3::Eigen|nlohmann_json::nlohmann_json)>)"
         "$<BUILD_INTERFACE:\\1>" links "${links}")
  set_target_properties(tolsmith_${name} PROPERTIES INTERFACE_LINK_LIBRARIES "${links}" EXPORT_NAME ${name})
  install(TARGETS tolsmith_${name} EXPORT Tolsmith INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  get_target_property(folder tolsmith_${name} SOURCE_DIR)
  install(DIRECTORY ${folder}/include/ TYPE INCLUDE PATTERN html.hpp EXCLUDE)
endforeach()
set_target_properties(tolsmith_occt PROPERTIES EXPORT_NAME occt)
install(TARGETS tolsmith_occt EXPORT Tolsmith)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Tolsmith)
install(EXPORT Tolsmith NAMESPACE Tolsmith:: FILE TolsmithTargets.cmake DESTINATION ${config_folder})
write_basic_package_version_file(TolsmithConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES TolsmithConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/TolsmithConfigVersion.cmake DESTINATION ${config_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME tolsmith)
set(CPACK_PACKAGE_CONTACT "The Tolsmith authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "least-cost tolerances for STEP assemblies")
set(CPACK_PACKAGE_DESCRIPTION "Finds the dimension chains of a STEP assembly, allocates the cheapest tolerances\n\
that meet its requirements, and annotates the model.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What no linker sees: DRAW's scripts and shaders, the names by which it loads libraries, and what
# find_package(Tolsmith) looks for.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "occt-draw, occt-misc, libocct-draw-dev, libgl1-mesa-dri, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libocct-data-exchange-dev, libtbb-dev, libfmt-dev, \
coinor-libclp-dev, libmuparser-dev, libpugixml-dev, libtomlplusplus-dev, libxlsxwriter-dev, libzip-dev, zlib1g-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "freecad, parallel")
include(CPack)
