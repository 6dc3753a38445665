// A value that is made on first need, by whichever thread needs it first.
#pragma once

#include <functional>
#include <memory>
#include <mutex>

namespace lastmile {

// Most of a pack's patterns and indices are never needed for one formula, and making
// them all would double the time to start.
template <typename Value>
class Lazy {
 public:
  using Maker = std::function<std::unique_ptr<Value>()>;

  Lazy() = default;
  explicit Lazy(Maker make) : state_(std::make_unique<State>()) { state_->make = std::move(make); }

  const Value& operator*() const {
    std::call_once(state_->once, [this] { state_->value = state_->make(); });
    return *state_->value;
  }
  const Value* operator->() const { return &**this; }

 private:
  struct State {
    Maker make;
    std::once_flag once;
    std::unique_ptr<Value> value;
  };
  std::unique_ptr<State> state_;
};

}  // namespace lastmile
