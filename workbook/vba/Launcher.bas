Attribute VB_Name = "Launcher"
Option Explicit

' Each button names an action, and Python does the rest. Nothing here depends on #If,
' so the tests can run this very module outside Excel.

Private Const SET_UP As String = "Double-click ""Set up"" in omniloc's python folder, then click Check setup."

Public Sub Solve()
    Launch "solve"
End Sub

Public Sub CheckInputs()
    Launch "check"
End Sub

Public Sub CheckSetup()
    Launch "setup"
End Sub

Public Sub Sweep()
    Launch "sweep"
End Sub

Public Sub CompareScenarios()
    Launch "compare"
End Sub

Public Sub NextDayAir()
    Launch "air"
End Sub

Public Sub Calibrate()
    Launch "calibrate"
End Sub

Public Sub Alternatives()
    Launch "alternatives"
End Sub

Public Sub Regret()
    Launch "regret"
End Sub

Public Sub EstimateDrivers()
    Launch "drivers"
End Sub

Public Sub EstimateUplift()
    Launch "uplift"
End Sub

Public Sub EstimateInventory()
    Launch "inventory"
End Sub

Private Sub Launch(ByVal action As String)
    Dim state As Object, onMac As Boolean, problem As String

    On Error GoTo Failed
    problem = Obstacle()
    If problem <> "" Then
        MsgBox problem, vbExclamation, "omniloc"
        Exit Sub
    End If

    Set state = ThisWorkbook.Worksheets("omniloc").Range("B4")
    If state.Value = "asked" Or state.Value = "running" Then
        If MsgBox("The last run has not finished. Wait for it, unless Excel or Python was closed part-way. " & _
                  "Start again anyway?", vbYesNo + vbDefaultButton2 + vbQuestion, "omniloc") <> vbYes Then Exit Sub
    End If

    onMac = InStr(Application.OperatingSystem, "Mac") > 0
    ' Excel's sandbox on macOS cannot see whether Python is there.
    If Not onMac Then
        If Not PythonIsInstalled() Then
            Tell "Python is not set up for omniloc on this computer. " & SET_UP
            Exit Sub
        End If
    End If

    state.Value = "asked"
    ShowStatus "Starting Python. If this is still here in a minute, Python could not start. " & SET_UP
    RunPython "import omniloc.excel;omniloc.excel.run('" & action & "')"

    ' On macOS Python is still running. On Windows it has ended, and xlwings reports no code for some failures.
    If Not onMac Then
        Application.StatusBar = False
        Application.ScreenUpdating = True
        If state.Value <> "done" Then
            state.Value = "done"
            Tell "Python did not start, or stopped before it finished. " & SET_UP & _
                 " If your company stops Excel from starting programs, use ""Solve without macros""."
        End If
    End If
    Exit Sub

Failed:
    problem = "The button could not run (" & Err.Description & "). " & SET_UP
    Resume Restore
Restore:
    On Error Resume Next
    state.Value = "done"
    Application.StatusBar = False
    Application.ScreenUpdating = True
    MsgBox problem, vbExclamation, "omniloc"
End Sub

' Why Python cannot be started from this workbook, or "".
Private Function Obstacle() As String
    Dim needed As Variant, mark As Variant

    For Each needed In Array("Start", "omniloc", "xlwings.conf")
        If Not HasSheet(CStr(needed)) Then
            Obstacle = "The sheet """ & needed & """ was deleted or renamed. Put it back, or copy your inputs into a fresh omniloc workbook."
            Exit Function
        ElseIf needed <> "xlwings.conf" And ThisWorkbook.Worksheets(CStr(needed)).ProtectContents Then
            Obstacle = "The sheet """ & needed & """ is protected. Choose Review, Unprotect Sheet, and click again."
            Exit Function
        End If
    Next needed
    ' xlwings puts the workbook's name on a command line, and splits it at these.
    For Each mark In Array("=", "|", "$", "`", """")
        If InStr(ThisWorkbook.Name, mark) > 0 Then
            Obstacle = "The workbook's name has " & mark & " in it, which xlwings cannot pass on. Save it under another name."
            Exit Function
        End If
    Next mark
End Function

Private Function HasSheet(ByVal sheetName As String) As Boolean
    Dim sheet As Object

    For Each sheet In ThisWorkbook.Worksheets
        If sheet.Name = sheetName Then HasSheet = True
    Next sheet
End Function

Private Function PythonIsInstalled() As Boolean
    PythonIsInstalled = FileExists(CStr(GetConfig("INTERPRETER_WIN")))
End Function

Private Sub ShowStatus(ByVal sentence As String)
    ThisWorkbook.Worksheets("Start").Range("B5").Value = sentence
End Sub

Private Sub Tell(ByVal sentence As String)
    ShowStatus sentence
    MsgBox sentence, vbExclamation, "omniloc"
End Sub
