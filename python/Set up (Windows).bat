@echo off
rem Finds a recent Python. The steps themselves are in omniloc\environment.py.
setlocal
set "RECENT=import sys; sys.exit(sys.version_info < (3, 11))"
set "FOUND="
python -c "%RECENT%" >nul 2>&1 && set "FOUND=python"
py -3 -c "%RECENT%" >nul 2>&1 && set "FOUND=py -3"
if not exist "%~dp0run.py" goto zipped
if not defined FOUND goto missing
%FOUND% "%~dp0run.py" setup
goto end
:zipped
echo Unzip the whole omniloc folder first, then double-click this script again.
goto end
:missing
echo omniloc needs Python 3.11 or newer. Install it from python.org, then double-click this script again.
:end
pause
