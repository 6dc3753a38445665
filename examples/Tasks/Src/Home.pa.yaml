Screens:
  Home:
    Children:
      - lblGreeting:
          Control: Label@2.5.1
          Properties:
            Text: ="Hello " & varUsre.FullName
            Width: 300
      - galTasks:
          Control: Gallery@2.15.0
          Properties:
            Items: =Sort(colTasks, Hours)
          Children:
            - lblTask:
                Control: Label@2.5.1
                Properties:
                  Text: =ThisItem.Titel
                  Visbile: =ThisItem.Hours > 0
