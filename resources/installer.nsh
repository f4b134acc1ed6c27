; electron-builder registers URL schemes on macOS and Linux only. Another wallet's claim to bitcoin: links is left alone.
!macro customInstall
  ReadRegStr $0 SHCTX "Software\Classes\bitcoin\shell\open\command" ""
  ${If} $0 == ""
    WriteRegStr SHCTX "Software\Classes\bitcoin" "" "URL:Bitcoin payment request"
    WriteRegStr SHCTX "Software\Classes\bitcoin" "URL Protocol" ""
    WriteRegStr SHCTX "Software\Classes\bitcoin\shell\open\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" -- "%1"'
  ${EndIf}
!macroend

!macro customUnInstall
  ReadRegStr $0 SHCTX "Software\Classes\bitcoin\shell\open\command" ""
  ${If} $0 == '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" -- "%1"'
    DeleteRegKey SHCTX "Software\Classes\bitcoin"
  ${EndIf}
!macroend
