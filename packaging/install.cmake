# `cmake --install`, and the Debian package.
include(GNUInstallDirs)

function(add_generated what file)
    add_custom_command(OUTPUT ${file} COMMAND panelbench generate ${what} > ${file} DEPENDS panelbench)
endfunction()
add_generated(man panelbench.1)
add_generated(bash completion.bash)
add_custom_command(OUTPUT panelbench.1.gz COMMAND gzip -9nkf panelbench.1 DEPENDS panelbench.1)
add_custom_target(generated ALL DEPENDS panelbench.1.gz completion.bash)

set(SHARED ${CMAKE_INSTALL_DATADIR}/panelbench)
install(TARGETS panelbench)
install(FILES ${PROJECT_BINARY_DIR}/panelbench.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/completion.bash RENAME panelbench
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY limits/models packaging/stations DESTINATION ${SHARED})
install(FILES limits/template.ini DESTINATION ${SHARED})
install(FILES packaging/70-panelbench.rules DESTINATION lib/udev/rules.d)
install(FILES packaging/panelbench.service packaging/panelbench-desktop.service
              packaging/panelbench-sync.service DESTINATION lib/systemd/user)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})

file(STRINGS packaging/packages.txt RUN_PACKAGES REGEX "^run ")
string(REPLACE "run " "" RUN_PACKAGES "${RUN_PACKAGES}")
string(REGEX REPLACE "[ ;]" ", " CPACK_DEBIAN_PACKAGE_DEPENDS "${RUN_PACKAGES}")
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The panelbench project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "optical test station for LCD production lines")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Drives colorimeters, judges each panel against its model's limits,\nkeeps every result, and writes CSV and PDF reports.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "chromium, bash-completion")
set(CPACK_STRIP_FILES ON)
include(CPack)
