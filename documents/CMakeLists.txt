pkg_check_modules(DOCUMENT_LIBRARIES REQUIRED IMPORTED_TARGET libzip expat yaml-0.1)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
lastmile_library(lastmile_documents SOURCES ${sources} LINKS lastmile_service lastmile_trials PkgConfig::DOCUMENT_LIBRARIES)
