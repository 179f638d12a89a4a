@echo off
rem Drop a saved workbook on this file.
setlocal
set "PYTHON=%USERPROFILE%\.omniloc\env\Scripts\python.exe"
if not exist "%PYTHON%" goto missing
"%PYTHON%" -P -m omniloc.install.drop "%~1" && exit /b 0
goto end
:missing
echo Double-click "Set up" in this folder first.
:end
pause
