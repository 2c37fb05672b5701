cmake_minimum_required(VERSION 3.18)
project(petri_tss LANGUAGES CXX)

option(PETRI_TSS_WERROR "Treat compiler warnings as errors" OFF)
set(PETRI_TSS_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

# Each folder of native/ with a binding.cpp is one extension module, so a command loads only what it runs.
file(GLOB bindings CONFIGURE_DEPENDS petri_tss/native/*/binding.cpp)
foreach(binding ${bindings})
  get_filename_component(folder ${binding} DIRECTORY)
  get_filename_component(name ${folder} NAME)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(PETRI_TSS_SANITIZE)
    nanobind_add_module(_${name} NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS ${sources})
    target_compile_options(_${name} PRIVATE -O1 -g -fsanitize=${PETRI_TSS_SANITIZE} -fno-sanitize-recover=all)
    target_link_options(_${name} PRIVATE -fsanitize=${PETRI_TSS_SANITIZE})
  else()
    nanobind_add_module(_${name} NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
  endif()
  target_include_directories(_${name} PRIVATE petri_tss/native)
  target_link_libraries(_${name} PRIVATE Threads::Threads)
  if(NOT MSVC)
    target_compile_options(_${name} PRIVATE -Wall -Wextra $<$<BOOL:${PETRI_TSS_WERROR}>:-Werror>)
  endif()
  install(TARGETS _${name} LIBRARY DESTINATION petri_tss/native)
endforeach()

# Its many files compile five times faster as one translation unit.
set_target_properties(_rays PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
