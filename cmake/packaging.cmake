include(GNUInstallDirs)
find_program(GZIP gzip REQUIRED)

# The manual page and the completion come from the commands' own descriptions.
add_custom_command(OUTPUT trivox-cli.1.gz trivox.1.gz trivox-cli.bash
  COMMAND trivox-cli describe man | ${GZIP} -9n > trivox-cli.1.gz
  COMMAND ${GZIP} -9n < ${PROJECT_SOURCE_DIR}/packaging/trivox.1 > trivox.1.gz
  COMMAND trivox-cli describe bash > trivox-cli.bash
  DEPENDS trivox-cli packaging/trivox.1)
add_custom_target(descriptions ALL DEPENDS trivox-cli.1.gz)

set(completions ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(TARGETS trivox-cli)
install(FILES ${CMAKE_BINARY_DIR}/trivox-cli.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_BINARY_DIR}/trivox-cli.bash DESTINATION ${completions} RENAME trivox-cli)

# What is loaded on demand, and fonts, escape dpkg-shlibdeps.
set(depends libcurl4 libminc2-5.3.0 libpoppler-glib8 fonts-dejavu-core)
if(TRIVOX_WINDOW)
  set(CPACK_PACKAGE_NAME trivox)
  set(CPACK_DEBIAN_PACKAGE_CONFLICTS trivox-cli)
  set(CPACK_DEBIAN_PACKAGE_REPLACES trivox-cli)
  list(APPEND depends adwaita-icon-theme librsvg2-common)
  install(TARGETS trivox)
  install(FILES ${CMAKE_BINARY_DIR}/trivox.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES packaging/trivox.bash DESTINATION ${completions} RENAME trivox)
  install(FILES packaging/trivox.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
  install(FILES packaging/trivox.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)
  install(FILES resources/icons/trivox.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
else()
  set(CPACK_PACKAGE_NAME trivox-cli)
endif()
set(documents ${CMAKE_INSTALL_DATADIR}/doc/${CPACK_PACKAGE_NAME})
install(FILES README.md DESTINATION ${documents})
install(FILES LICENSE DESTINATION ${documents} RENAME copyright)
install(DIRECTORY docs DESTINATION ${documents})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Trivox project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "medical imaging workstation")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Linked slices and 3D rendering of CT, MR and PET volumes, with or without a
graphics card. Trivox is not a certified medical device.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
list(JOIN depends ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ca-certificates, fonts-wqy-microhei")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS ffmpeg)
include(CPack)
