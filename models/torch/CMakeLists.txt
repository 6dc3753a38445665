# libtorch's own package file wants a CUDA toolkit and a GPU to ask. We compile no
# kernels, so its headers and libraries are enough.
if(LASTMILE_TORCH_ROOT)
  set(only_there PATHS ${LASTMILE_TORCH_ROOT} NO_DEFAULT_PATH)
endif()
find_path(torch_include ATen/ATen.h ${only_there} PATH_SUFFIXES include NO_CACHE REQUIRED)
find_library(torch_c10 c10 ${only_there} PATH_SUFFIXES lib NO_CACHE REQUIRED)
find_library(torch_cpu torch_cpu ${only_there} PATH_SUFFIXES lib NO_CACHE REQUIRED)
find_library(torch_cuda torch_cuda ${only_there} PATH_SUFFIXES lib NO_CACHE)

add_library(lastmile_torch MODULE learner.cc module.cc transformer.cc)
lastmile_warnings(lastmile_torch)
target_include_directories(lastmile_torch PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(lastmile_torch SYSTEM PRIVATE
  ${torch_include} ${torch_include}/torch/csrc/api/include)
target_compile_definitions(lastmile_torch PRIVATE LASTMILE_TORCH_HAS_CUDA=$<BOOL:${torch_cuda}>)
target_link_libraries(lastmile_torch PRIVATE ${torch_cpu} ${torch_c10} absl::statusor absl::strings
                      ${CMAKE_DL_LIBS})
if(torch_cuda)
  # Nothing refers to it, but loading it is what registers the CUDA kernels.
  target_link_libraries(lastmile_torch PRIVATE -Wl,--no-as-needed ${torch_cuda} -Wl,--as-needed)
endif()
set_target_properties(lastmile_torch PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/lastmile
  CXX_VISIBILITY_PRESET hidden
  INSTALL_RPATH_USE_LINK_PATH ON)
# So that the linter finds the settings of this folder.
set_target_properties(lastmile_torch PROPERTIES UNITY_BUILD OFF)
