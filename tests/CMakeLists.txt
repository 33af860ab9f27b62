pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_compile_options(-Wall)

file(GLOB SUPPORT CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${SUPPORT})
target_link_libraries(test_support PUBLIC pb_station)

file(GLOB_RECURSE UNIT_TESTS CONFIGURE_DEPENDS
     common/*.c limits/*.c instruments/*.c reports/*.c station/*.c)
add_executable(unit_tests ${UNIT_TESTS})
target_link_libraries(unit_tests PRIVATE test_support PkgConfig::CRITERION)
add_test(NAME unit COMMAND unit_tests --jobs 2)

pkg_check_modules(UMOCKDEV REQUIRED IMPORTED_TARGET umockdev-1.0)
add_executable(usb_tests usb/test_usb.c)
target_link_libraries(usb_tests PRIVATE test_support PkgConfig::CRITERION PkgConfig::UMOCKDEV)
add_test(NAME usb COMMAND umockdev-wrapper $<TARGET_FILE:usb_tests> --jobs 1)
# The wrapper's library must be loaded before the sanitizer's.
set_tests_properties(usb PROPERTIES ENVIRONMENT ASAN_OPTIONS=verify_asan_link_order=0)

# Each fuzz target is also a plain program that replays its corpus.
file(GLOB FUZZ_TARGETS CONFIGURE_DEPENDS fuzz/fuzz_*.c)
foreach(source ${FUZZ_TARGETS})
    get_filename_component(target ${source} NAME_WE)
    string(REPLACE fuzz_ "" kind ${target})
    add_executable(${target} ${source})
    target_link_libraries(${target} PRIVATE test_support)
    if(PANELBENCH_FUZZ)
        target_link_options(${target} PRIVATE -fsanitize=fuzzer)
    else()
        target_sources(${target} PRIVATE fuzz/replay.c)
        add_test(NAME corpus_${kind}
                 COMMAND ${target} ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/corpus/${kind})
    endif()
endforeach()

file(GLOB BENCHMARKS CONFIGURE_DEPENDS benchmarks/*.c)
foreach(source ${BENCHMARKS})
    get_filename_component(target ${source} NAME_WE)
    add_executable(bench_${target} ${source})
    target_link_libraries(bench_${target} PRIVATE test_support)
endforeach()

file(GLOB END_TO_END CONFIGURE_DEPENDS e2e/test_*.py)
foreach(script ${END_TO_END})
    get_filename_component(module ${script} NAME_WE)
    string(REPLACE test_ e2e_ name ${module})
    add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${module}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/e2e)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT PANELBENCH=$<TARGET_FILE:panelbench>)
endforeach()

find_program(NODE node REQUIRED)
add_test(NAME browser COMMAND ${NODE} ${CMAKE_CURRENT_SOURCE_DIR}/browser/page.test.js)
set_tests_properties(browser PROPERTIES ENVIRONMENT PANELBENCH=$<TARGET_FILE:panelbench>)

# The longest start first.
set_tests_properties(unit browser e2e_batch e2e_plant PROPERTIES COST 100)
