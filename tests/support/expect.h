/* Assertions that many tests share. */
#pragma once

#include <criterion/criterion.h>
#include <glib.h>
#include <math.h>
#include <string.h>

#define expect_near(actual, expected, tolerance) \
    do { \
        double actual_ = (actual); \
        double expected_ = (expected); \
        cr_expect(fabs(actual_ - expected_) <= (tolerance), "%s is %.9g, not %.9g", #actual, \
                  actual_, expected_); \
    } while (0)

#define expect_contains(text, part) \
    do { \
        const char *text_ = (text); \
        text_ = text_ ? text_ : "(nothing)"; \
        cr_expect(strstr(text_, part), "\"%s\" lacks \"%s\"", text_, part); \
    } while (0)

/* Expects a failure whose message has that part, and clears it. */
#define expect_error(error, part) \
    do { \
        expect_contains((error) ? (error)->message : NULL, part); \
        g_clear_error(&(error)); \
    } while (0)

#define assert_no_error(error) cr_assert(!(error), "%s", (error) ? (error)->message : "")
