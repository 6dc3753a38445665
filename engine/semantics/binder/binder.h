// One walk over a tree, in postorder, with a stack of scopes. It knows calls, operators and shapes.
// What names stand for is up to the language's family.
#pragma once

#include "absl/container/inlined_vector.h"
#include "engine/semantics/binder/bound_text.h"

namespace lastmile {

// Without a complete context, only what is wrong under every context is a fault.
class Binder : protected BoundText {
 public:
  // The binding will refer to the context, and to the surroundings if there are any.
  Binder(const Parsed& formula, const ContextIndex& context, Binding* binding,
         const Surroundings* around = nullptr)
      : BoundText{formula, context, *binding, around} {}
  virtual ~Binder() = default;

  void Run();

 protected:
  virtual void Start() {}
  // Of a node whose children are bound, and that is neither a call nor an operator.
  virtual ValueType TypeOf(NodeIndex node) = 0;
  // Once a node is bound. A scope that it opens holds to the end of its parent.
  virtual void After(NodeIndex /*node*/) {}
  virtual void Finish() {}

  ValueType TypeOfLastChild(NodeIndex node) const;
  bool IsCallee(NodeIndex node) const;
  // Inside the current one.
  uint32_t Open(NameScope scope);

  uint32_t scope_ = 0;

 private:
  // A call whose arguments are being walked.
  struct Call {
    const Function* function = nullptr;
    const Signature* signature = nullptr;
    const Overload* overload = nullptr;
    uint32_t count = 0;
    uint32_t next = 0;
    uint32_t outer = 0;
    uint32_t rows = 0;  // The scope that its first argument opens, once one needs it.
  };

  ValueType Judge(NodeIndex node);
  ValueType OfOperator(NodeIndex node, const Signature& signature);
  void Advance(NodeIndex call_node, NodeIndex done);
  ValueType OfCall(NodeIndex node);
  void Forgive(NodeIndex subtree);
  Shape ShapeOf(NodeIndex node) const;

  absl::InlinedVector<Call, 8> calls_;
};

}  // namespace lastmile
