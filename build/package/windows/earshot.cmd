@echo off
rem The command line. Electron runs it as plain Node.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0..\Earshot.exe" "%~dp0..\resources\app\dist\cli.js" %*
exit /b %errorlevel%
