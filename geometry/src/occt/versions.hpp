// Where the versions of Open CASCADE differ in code. The names of its libraries are in geometry/CMakeLists.txt.
#pragma once

#include <Standard_Failure.hxx>
#include <Standard_Version.hxx>
#include <StepData_StepModel.hxx>
#include <string>

// What follows the other parameters of XSAlgo_AlgoContainer::ProcessShape. From 7.9 on, the reader does not call that,
// and so heals every solid itself.
#if OCC_VERSION_HEX >= 0x070800
#define TOLSMITH_PROCESS_SHAPE_TAIL , const TopAbs_ShapeEnum
#else
#define TOLSMITH_PROCESS_SHAPE_TAIL
#endif

namespace tolsmith {

// From 7.9 on, the reader adds a part's solid again for each draughting model that refers to its shape.
inline constexpr bool reader_repeats_solids = OCC_VERSION_HEX >= 0x070900;

// From 7.8 on, a model has its own copy of the reader's global settings.
inline void take_reader_settings([[maybe_unused]] StepData_StepModel& model) {
#if OCC_VERSION_HEX >= 0x070800
  model.InternalParameters.InitFromStatic();
#endif
}

// Its kind, and its message.
inline std::string text_of(const Standard_Failure& failure) {
#if OCC_VERSION_HEX >= 0x080000
  return std::string(failure.ExceptionType()) + ' ' + failure.what();
#else
  return std::string(failure.DynamicType()->Name()) + ' ' + failure.GetMessageString();
#endif
}

}  // namespace tolsmith
