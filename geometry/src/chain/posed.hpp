// A requirement set on one graph of contacts, ready for the search.
#pragma once

#include "chain/gauges.hpp"
#include "statics/overhang.hpp"

namespace tolsmith::inline chains {

class Posed {
 public:
  // Keeps a reference to the graph. Throws what Picker and gauge_of() throw.
  Posed(const ContactGraph& graph, const Picker& picker, const Wording& say, const Measure& asked);

  // The same on other contacts, where `hold` is what keeps the measured faces parallel.
  Posed(const Posed& other, std::vector<Contact> contacts, const Constraint& hold);

  // Without the contacts that this requirement must set aside.
  const ContactGraph& graph() const { return changed_ ? *changed_ : whole_; }

  Target from, to;
  std::optional<Question> question;
  std::optional<Overhang> overhang;
  std::vector<std::string> assumptions;

 private:
  void open_measured_gap(const Gauged& gauged);

  const ContactGraph& whole_;
  std::optional<ContactGraph> changed_;
};

// The error with the requirement's place and name before it.
Error about(const Measure& asked, const Error& error);

}  // namespace tolsmith::inline chains
