// How every layer reports trouble: an Error stops the job, a Warning travels with its result.
//
//   throw Error(Fault::input, "face-not-found", "no face lies there. Pick a point on a face.").at("study.toml", 6);
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace tolsmith {

// Whose trouble it is. The values are the program's exit statuses.
enum class Fault {
  requirement = 1,  // the input is sound, but a requirement is not met or not determined
  input = 2,        // bad input or usage
  system = 3,       // a fault of the program or the system
};

// Faces of a placed part, counted from 1.
struct NumberedFaces {
  std::string instance;
  std::vector<std::size_t> faces;

  bool operator==(const NumberedFaces&) const = default;
};

// Lines to add to a study, which would settle an error or a doubt.
struct Fix {
  std::string text;  // TOML
  std::string why;   // when it is the right one: "If in the real assembly Gear face 2 lies on Shaft face 5"
  std::vector<NumberedFaces> freed;  // of the dimensions that it has allocated; a joint's faces are at its picks

  bool operator==(const Fix&) const = default;
};

struct Warning {
  std::string code;
  std::string message;
  std::vector<Fix> fixes;  // the best first, whose lines end the message
  std::string reason;      // where there are fixes: the message without them

  bool operator==(const Warning&) const = default;
};

// The message names where the trouble is, its cause and the remedy. Programs take each of those from its own member,
// and the kind of trouble from the code, which is stable.
class Error : public std::runtime_error {
 public:
  Error(Fault fault, std::string code, const std::string& message, std::vector<std::string> instances = {});

  Fault fault() const { return fault_; }
  const std::string& code() const { return code_; }
  // "study.toml:7", a file alone, or empty.
  const std::string& where() const { return where_; }
  // The message without its place and its fixes.
  const std::string& reason() const { return reason_; }
  // The best first.
  const std::vector<Fix>& fixes() const { return fixes_; }
  // Names of the placed parts that are at fault, such as a free part, for a viewer to highlight.
  const std::vector<std::string>& instances() const { return instances_; }
  // What was noticed before the error, and may be its cause.
  const std::vector<Warning>& warnings() const { return warnings_; }

  // Each gives the same error with one thing changed.
  Error at(std::string_view where, std::size_t line = 0) const;
  Error reworded(std::string reason) const;
  Error fixed_by(std::vector<Fix> fixes) const;
  Error after(const std::vector<Warning>& earlier) const;

 private:
  Error& compose();

  Fault fault_;
  std::string code_, where_, reason_;
  std::vector<Fix> fixes_;
  std::vector<std::string> instances_;
  std::vector<Warning> warnings_;
};

// What `job` returns. If it throws an Error, that carries `warnings` as they then are.
template <class Job>
auto keeping(const std::vector<Warning>& warnings, const Job& job) {
  try {
    return job();
  } catch (const Error& error) {
    throw error.after(warnings);
  }
}

}  // namespace tolsmith
