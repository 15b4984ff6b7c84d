#pragma once

#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "hw/noc/message_class.h"
#include "hw/routing/routing.h"

namespace nocvp {

// Keeps each message class to its own VCs. An algorithm sees only those, numbered from 0, so there
// is one algorithm for each number of VCs that a class has.
class ClassRouting final : public Routing {
 public:
  using Factory = std::function<std::shared_ptr<const Routing>(unsigned vcs)>;

  ClassRouting(const std::vector<MessageClass>& classes, const Factory& make)
      : ClassRouting(classes, algorithms_for(classes, make)) {}

  [[nodiscard]] Route route(const RouteQuery& query) const override;
  [[nodiscard]] bool is_thread_safe() const override;
  [[nodiscard]] std::unique_ptr<Routing> avoiding(
      const std::vector<Connection>& stopped) const override;

 private:
  using Algorithms = std::vector<std::shared_ptr<const Routing>>;  // one for each class

  ClassRouting(const std::vector<MessageClass>& classes, Algorithms algorithms);
  static Algorithms algorithms_for(const std::vector<MessageClass>& classes, const Factory& make);

  std::vector<MessageClass> classes_;
  Algorithms algorithms_;
};

}  // namespace nocvp
