/* Numbers as people write them, read and written without the locale. */
#pragma once

#include <stdbool.h>

typedef struct {
    double value;
    char decimal_mark; /* '.', ',' or 0 */
    /* Written like 1,234 or 1.234, where the mark could also group thousands. `value` takes it
     * as a decimal mark, so the other reading is 1000 times as much. */
    bool ambiguous;
} PbNumber;

/* Reads all of `text` as one finite number: decimal point or comma, exponent, typographic minus,
 * full-width digits, and thousands grouped where that is beyond doubt (1,234.5 or 1 234,5). */
bool pb_number_scan(const char *text, PbNumber *number);

/* The double nearest to `value` written with that many decimals; never a negative zero. */
double pb_round(double value, int decimals);

/* The fewest decimals, up to 6, that write `value` in full. */
int pb_decimals_needed(double value);

/* Returned by value, so that `pb_fixed(x, 2).text` can be an argument of printf. */
typedef struct {
    char text[48];
} PbNumberText;

/* With that many decimals; "-" for NAN. */
PbNumberText pb_fixed(double value, int decimals);

/* With up to 7 significant digits and no trailing zeros; "-" for NAN. */
PbNumberText pb_short(double value);

/* The same with up to that many. */
PbNumberText pb_significant(double value, int digits);

/* Minutes and seconds, rounded up: "4:05". */
PbNumberText pb_minutes(double seconds);
