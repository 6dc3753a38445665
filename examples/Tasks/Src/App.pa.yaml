App:
  Properties:
    OnStart: |-
      =Set(varUser, User());
      ClearCollect(colTasks, {Title: "Order paper", Hours: 2})
