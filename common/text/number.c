#include "common/text/number.h"

#include <glib.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

enum { MAX_NUMBER_BYTES = 96, EXACT_DIGITS = 15, EXACT_POWERS = 22 };

static const double POWERS_OF_TEN[EXACT_POWERS + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Appends a run of digits to *digits and says how many there were. Overflow is harmless: so long
 * a number is converted by the library instead. */
static int take_digits(const char **cursor, uint64_t *digits) {
    const char *const start = *cursor;
    const char *at = start;
    uint64_t value = *digits;
    for (; is_digit(*at); at++)
        value = value * 10 + (uint64_t)(*at - '0');
    *digits = value;
    *cursor = at;
    return (int)MIN(at - start, MAX_NUMBER_BYTES);
}

static bool take_exponent(const char **cursor, int *exponent) {
    const char *at = *cursor + 1;
    const bool negative = *at == '-';
    if (negative || *at == '+')
        at++;
    uint64_t digits = 0;
    const int count = take_digits(&at, &digits);
    if (count == 0 || count > 3)
        return false;
    *exponent = negative ? -(int)digits : (int)digits;
    *cursor = at;
    return true;
}

static double convert_with_library(const char *text) {
    char copy[MAX_NUMBER_BYTES];
    if (g_strlcpy(copy, text, sizeof copy) >= sizeof copy)
        return NAN;
    return g_ascii_strtod(g_strdelimit(copy, ",", '.'), NULL);
}

/* ASCII with at most one mark. An exact integer times or over an exact power of ten is correctly
 * rounded, which spares the millions of cells of a waveform a call of strtod each. */
static bool scan_plain(const char *text, PbNumber *number) {
    const char *const first = text + (*text == '-' || *text == '+');
    const char *at = first;
    uint64_t digits = 0;
    const int whole = take_digits(&at, &digits);
    char mark = 0;
    if (*at == '.' || *at == ',')
        mark = *at++;
    const int decimals = take_digits(&at, &digits);
    const bool has_exponent = *at == 'e' || *at == 'E';
    int exponent = 0;
    if (whole + decimals == 0 || (has_exponent && !take_exponent(&at, &exponent)) || *at != '\0')
        return false;

    exponent -= decimals;
    double value;
    if (whole + decimals > EXACT_DIGITS || abs(exponent) > EXACT_POWERS)
        value = convert_with_library(first);
    else if (exponent < 0)
        value = (double)digits / POWERS_OF_TEN[-exponent];
    else
        value = (double)digits * POWERS_OF_TEN[exponent];
    *number = (PbNumber){
        .value = *text == '-' ? -value : value,
        .decimal_mark = mark,
        .ambiguous = decimals == 3 && whole >= 1 && whole <= 3 && *first != '0' && !has_exponent,
    };
    return isfinite(value);
}

/* Removes the separators of 1,234.5, 1.234.567 or 1 234,5. False if they are not in threes. */
static bool remove_grouping(char *text) {
    char *const first = text + (*text == '-' || *text == '+');
    const size_t lead = strspn(first, "0123456789");
    const char separator = first[lead];
    if (lead < 1 || lead > 3 || *first == '0' || separator == '\0' || !strchr(",. '", separator))
        return false;
    char *at = first + lead;
    while (*at == separator) {
        if (strspn(at + 1, "0123456789") != 3)
            return false;
        memmove(at, at + 1, strlen(at));
        at += 3;
    }
    return true;
}

static bool scan_typeset(const char *text, PbNumber *number) {
    if (strlen(text) >= MAX_NUMBER_BYTES || !g_utf8_validate(text, -1, NULL))
        return false;
    char plain[MAX_NUMBER_BYTES];
    size_t length = 0;
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        const gunichar c = g_utf8_get_char(at);
        if (c == 0x2212 || g_unichar_type(c) == G_UNICODE_DASH_PUNCTUATION)
            plain[length++] = '-';
        else if (g_unichar_isspace(c))
            plain[length++] = ' ';
        else if (c == 0x2019) /* the Swiss thousands mark, typeset */
            plain[length++] = '\'';
        else if (c > 0xFF00 && c < 0xFF5F) /* full-width forms of ASCII */
            plain[length++] = (char)(c - 0xFF00 + ' ');
        else if (c < 0x80)
            plain[length++] = (char)c;
        else
            return false;
    }
    plain[length] = '\0';
    g_strstrip(plain);
    return scan_plain(plain, number) || (remove_grouping(plain) && scan_plain(plain, number));
}

bool pb_number_scan(const char *text, PbNumber *number) {
    return scan_plain(text, number) || scan_typeset(text, number);
}

double pb_round(double value, int decimals) {
    const double scale = POWERS_OF_TEN[CLAMP(decimals, 0, EXACT_POWERS)];
    return round(value * scale) / scale + 0.0;
}

int pb_decimals_needed(double value) {
    int decimals = 0;
    while (decimals < 6 && fabs(pb_round(value, decimals) - value) > 1e-9)
        decimals++;
    return decimals;
}

static PbNumberText format_number(double value, const char *format) {
    PbNumberText result = {"-"};
    if (!isnan(value))
        g_ascii_formatd(result.text, sizeof result.text, format, value);
    return result;
}

/* An export writes millions of numbers, and printf would take most of its time. */
static PbNumberText write_scaled(double scaled, int decimals) {
    char reversed[EXACT_POWERS + 2];
    int count = 0;
    for (uint64_t rest = (uint64_t)fabs(scaled); rest > 0 || count <= decimals; rest /= 10)
        reversed[count++] = (char)('0' + rest % 10);
    PbNumberText result = {"-"};
    char *at = result.text + (scaled < 0);
    while (count > 0) {
        *at++ = reversed[--count];
        if (count == decimals && count > 0)
            *at++ = '.';
    }
    return result;
}

PbNumberText pb_fixed(double value, int decimals) {
    decimals = CLAMP(decimals, 0, EXACT_POWERS);
    const double scaled = round(value * POWERS_OF_TEN[decimals]);
    if (fabs(scaled) < POWERS_OF_TEN[EXACT_DIGITS])
        return write_scaled(scaled, decimals);
    char format[16];
    g_snprintf(format, sizeof format, "%%.%df", decimals);
    return format_number(pb_round(value, decimals), format);
}

PbNumberText pb_significant(double value, int digits) {
    char format[16];
    g_snprintf(format, sizeof format, "%%.%dg", digits);
    return format_number(value, format);
}

PbNumberText pb_short(double value) {
    for (int decimals = 0; decimals <= 4 && fabs(value) * POWERS_OF_TEN[decimals] < 1e7; decimals++)
        if (pb_round(value, decimals) == value)
            return pb_fixed(value, decimals);
    return format_number(value, "%.7g");
}

PbNumberText pb_minutes(double seconds) {
    const int whole_s = (int)ceil(seconds);
    PbNumberText minutes;
    g_snprintf(minutes.text, sizeof minutes.text, "%d:%02d", whole_s / 60, whole_s % 60);
    return minutes;
}
