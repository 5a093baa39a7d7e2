@echo off
rem Double-click this to open texsynth on Windows. Close its window to stop.
setlocal
rem Each is tried, since "python" may be only a link to the Store. 3.13 has every wheel.
for %%P in ("py -3.13" "py -3" "python") do (
    %%~P -c "import sys" >nul 2>&1 && set "PYTHON=%%~P" && goto start
)
echo texsynth needs Python. Install Python 3.13 from python.org, and double-click this again.
pause
exit /b 1

:start
%PYTHON% "%~dp0launch.py" %*
rem The window stays open after a failure, so that the message can be read.
if errorlevel 1 pause
