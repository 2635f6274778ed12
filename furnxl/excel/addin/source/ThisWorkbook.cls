' Gives the function wizard its help. Excel refuses that while no workbook is showing, as when it
' starts, so this waits for the first one. Help is not worth an error message: all are ignored.
Option Explicit

Private WithEvents Host As Application

Private Sub Workbook_Open()
    On Error Resume Next
    Set Host = Application
    DescribeOnce
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    On Error Resume Next
    DescribeOnce
End Sub

Private Sub DescribeOnce()
    On Error Resume Next
    If ActiveWorkbook Is Nothing Then Exit Sub
    Set Host = Nothing
#If Not Mac Then
    FurnxlDescribeFormulas Application
#End If
    ThisWorkbook.Saved = True
End Sub
