@echo off
rem Drop a saved workbook on this file.
setlocal
set "PYTHON=%USERPROFILE%\.omniloc\env\Scripts\python.exe"
"%PYTHON%" -P -c "import omniloc.drop.actions" >nul 2>&1 || goto missing
"%PYTHON%" -P -m omniloc.drop %* && exit /b 0
goto end
:missing
echo Double-click "Set up" in this folder first. That is needed again after a new download, or a change of Python.
:end
pause
