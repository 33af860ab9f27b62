cmake_minimum_required(VERSION 3.25)
project(panelbench VERSION 0.2.0 LANGUAGES C)

option(PANELBENCH_TESTS "Build the tests and benchmarks" OFF)
option(PANELBENCH_FUZZ "Link the fuzz targets with libFuzzer (needs clang)" OFF)
set(PANELBENCH_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE)
include_directories(${PROJECT_SOURCE_DIR})
set(STRICT_WARNINGS -Wall -Wextra -Wconversion -Wshadow -Wmissing-prototypes -Werror)

if(PANELBENCH_SANITIZE)
    # With less optimisation and debug information this builds much faster, and reports as well.
    add_compile_options(-fsanitize=${PANELBENCH_SANITIZE} -fno-sanitize-recover=all -O1 -g1
                        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${PANELBENCH_SANITIZE})
endif()
if(PANELBENCH_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link)
endif()

find_package(PkgConfig REQUIRED)
pkg_check_modules(BASE REQUIRED IMPORTED_TARGET gio-2.0>=2.74 gsl inih jansson libzip)
pkg_check_modules(REPORTING REQUIRED IMPORTED_TARGET sqlite3 libpq pangocairo xlsxwriter)
pkg_check_modules(HARDWARE REQUIRED IMPORTED_TARGET libusb-1.0 sdl2 x11 xrandr)
pkg_check_modules(STATION REQUIRED IMPORTED_TARGET libmicrohttpd libsodium lcms2)
find_library(LIBCSV csv REQUIRED)
find_program(COMPILE_RESOURCES glib-compile-resources REQUIRED)

# The files that common/embedded.h serves.
file(GLOB EMBEDDED RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS
     limits/*.ini limits/models/*.ini reports/store/schema/*.sql station/setup/*.ini
     station/web/page/*.html station/web/page/*.css station/web/page/*.js station/web/page/*.svg)
list(JOIN EMBEDDED "</file><file>" EMBEDDED_XML)
file(CONFIGURE OUTPUT embedded.xml CONTENT
     "<gresources><gresource prefix=\"/\"><file>${EMBEDDED_XML}</file></gresource></gresources>")
add_custom_command(
    OUTPUT embedded.c
    COMMAND ${COMPILE_RESOURCES} --sourcedir=${PROJECT_SOURCE_DIR} --generate-source --internal
            --c-name=pb_embedded --target=embedded.c embedded.xml
    DEPENDS ${EMBEDDED} ${PROJECT_BINARY_DIR}/embedded.xml)
add_library(pb_embedded STATIC embedded.c)
target_link_libraries(pb_embedded PRIVATE PkgConfig::BASE)

# A library for each top folder. What it links to is what it may include.
function(add_layer folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.c)
    list(FILTER sources EXCLUDE REGEX "/main\\.c$")
    add_library(pb_${folder} STATIC ${sources})
    target_compile_options(pb_${folder} PRIVATE ${STRICT_WARNINGS})
    target_link_libraries(pb_${folder} PUBLIC ${ARGN})
endfunction()

add_layer(common pb_embedded PkgConfig::BASE ${LIBCSV} m)
add_layer(limits pb_common)
add_layer(instruments pb_common PkgConfig::HARDWARE)
add_layer(reports pb_limits PkgConfig::REPORTING)
add_layer(station pb_reports pb_instruments PkgConfig::STATION)
target_compile_definitions(pb_station PUBLIC PB_VERSION="${PROJECT_VERSION}")

add_executable(panelbench station/main.c)
target_compile_options(panelbench PRIVATE ${STRICT_WARNINGS})
target_link_libraries(panelbench PRIVATE pb_station)

include(packaging/install.cmake)

if(PANELBENCH_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
