; Installs for one user, so it needs no administrator. windows.py gives it STAGED, LISTS, ICON, VERSION and OUT.

Name Tactus
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\Tactus"
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
; Large enough to see that the two programs are nearly the same.
SetCompressorDictSize 64

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName Tactus
VIAddVersionKey FileDescription "Tactus installer"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "MIT or Apache 2.0 licence"

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Tactus"
!define APPLICATION_KEY "Software\Classes\Applications\tactusw.exe"
!define FILE_TYPE "Tactus.Music"
!define OPEN_COMMAND '"$INSTDIR\tactusw.exe" "%1"'
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation

!include MUI2.nsh
!include Integration.nsh
!include "${LISTS}"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\tactusw.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Tactus will be removed. Your library, with your labels and playlists, is kept."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Tactus joins "Open with", and the program that a double click opens stays as it is.
!macro OfferFor EXTENSION
    WriteRegStr HKCU "Software\Classes\.${EXTENSION}\OpenWithProgids" "${FILE_TYPE}" ""
    WriteRegStr HKCU "${APPLICATION_KEY}\SupportedTypes" ".${EXTENSION}" ""
!macroend

!macro WithdrawFor EXTENSION
    DeleteRegValue HKCU "Software\Classes\.${EXTENSION}\OpenWithProgids" "${FILE_TYPE}"
!macroend

Section
    SetOutPath "$INSTDIR"
    File /r "${STAGED}\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\Tactus.lnk" "$INSTDIR\tactusw.exe"

    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}" "" "Music"
    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\tactusw.exe,0"
    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\shell\open\command" "" '${OPEN_COMMAND}'
    WriteRegStr HKCU "${APPLICATION_KEY}" FriendlyAppName Tactus
    WriteRegStr HKCU "${APPLICATION_KEY}\shell\open\command" "" '${OPEN_COMMAND}'
    !insertmacro ForEachExtension OfferFor
    ${NotifyShell_AssocChanged}

    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName Tactus
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\tactusw.exe,0"
    WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Section Uninstall
    ; Windows does not delete a program that is running.
    retry:
    ClearErrors
    Delete "$INSTDIR\tactus.exe"
    Delete "$INSTDIR\tactusw.exe"
    IfErrors 0 closed
    MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Close Tactus first." /SD IDCANCEL IDRETRY retry
    Abort
    closed:

    ; Only what was installed goes, since the folder may hold the user's own files too.
    !insertmacro DeleteInstalled
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Tactus.lnk"

    !insertmacro ForEachExtension WithdrawFor
    DeleteRegKey HKCU "Software\Classes\${FILE_TYPE}"
    DeleteRegKey HKCU "${APPLICATION_KEY}"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
    ${NotifyShell_AssocChanged}
SectionEnd
