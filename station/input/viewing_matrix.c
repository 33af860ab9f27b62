#include "station/input/viewing_matrix.h"

#include "common/error.h"
#include "common/text/heading.h"
#include "common/text/number.h"

#include <math.h>
#include <string.h>

enum { MAX_TITLE_ROWS = 50, LEAST_COLUMNS = 2 };

typedef enum {
    CONTRAST,
    WHITE,
    BLACK,
    QUANTITY_COUNT,
    UNNAMED = QUANTITY_COUNT,
    LUMINANCE
} Quantity;

/* One matrix while it is read. A sample's theta is its row's angle until the axes are known. */
typedef struct {
    Quantity quantity;
    double scale;
    unsigned line;
    char corner[96];
    GArray *column_deg, *samples;
} Matrix;

static void matrix_clear(Matrix *matrix) {
    g_clear_pointer(&matrix->column_deg, g_array_unref);
    g_clear_pointer(&matrix->samples, g_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Matrix, matrix_clear)

static bool mentions(const char *text, const char *pattern) {
    return g_regex_match_simple(pattern, text, G_REGEX_CASELESS, 0);
}

static const char THETA[] = "theta|\u03B8|polar|inclination";
static const char PHI[] = "phi|\u03C6|\u03D5|azimuth";

/* NAN unless it is an angle, such as 45, 22,5 or 45 deg. */
static double angle_in(const char *cell) {
    g_autofree char *digits = g_strndup(cell, strspn(cell, "+-0123456789.,eE"));
    const char *const unit = cell + strlen(digits) + strspn(cell + strlen(digits), " ");
    PbNumber number;
    const bool is_degrees =
        !*unit || g_str_equal(unit, "\u00B0") || g_ascii_strcasecmp(unit, "deg") == 0;
    return is_degrees && pb_number_scan(g_strdelimit(digits, ",", '.'), &number) &&
                   fabs(number.value) <= 360.01
               ? number.value
               : NAN;
}

/* The corner is empty or names an axis, and angles follow it. */
static bool is_heading(const PbRow *row) {
    if (row->count <= LEAST_COLUMNS || !isnan(angle_in(row->cells[0])))
        return false;
    for (size_t i = 1; i < row->count; i++)
        if (isnan(angle_in(row->cells[i])) ||
            (i > 1 && angle_in(row->cells[i]) == angle_in(row->cells[i - 1])))
            return false;
    const char *const corner = row->cells[0];
    return !*corner || mentions(corner, THETA) || mentions(corner, PHI) ||
           mentions(corner, "^(contrast|cr|white|black|deg|angle)\\b");
}

/* The column of a cell that spoils a row which names both axes and then mostly angles; else 0. */
static size_t find_flaw(const PbRow *row) {
    size_t flaw = 0;
    size_t angles = 0;
    for (size_t i = row->count; i-- > 1;) {
        const bool is_angle = !isnan(angle_in(row->cells[i]));
        angles += is_angle;
        flaw = is_angle ? flaw : i;
    }
    return 2 * angles > row->count && mentions(row->cells[0], THETA) && mentions(row->cells[0], PHI)
               ? flaw
               : 0;
}

bool pb_viewing_is_matrix(PbTable *table) {
    bool was_heading = false;
    bool found = false;
    const PbRow *row = NULL;
    for (int i = 0; !found && i < MAX_TITLE_ROWS && (row = pb_table_next(table)); i++) {
        found = was_heading && !isnan(angle_in(row->cells[0]));
        was_heading = is_heading(row) || find_flaw(row) > 0;
    }
    pb_table_rewind(table);
    return found;
}

/* A title that names nothing leaves what an earlier one said. */
static void take_title(const PbRow *row, size_t cells, Matrix *matrix) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < cells; i++)
        g_string_append_printf(text, "%.200s ", row->cells[i]);
    g_strdelimit(text->str, "_", ' ');
    const bool is_white = mentions(text->str, "\\bwhite\\b");
    const bool is_black = mentions(text->str, "\\bblack\\b");
    if (mentions(text->str, "contrast|\\bcr\\b"))
        matrix->quantity = CONTRAST;
    else if (is_white != is_black)
        matrix->quantity = is_white ? WHITE : BLACK;
    else if (matrix->quantity == UNNAMED &&
             mentions(text->str, "luminance|cd/m|\\b(lv|nits?|fl)\\b"))
        matrix->quantity = LUMINANCE;
    if (mentions(text->str, "\\bfl\\b"))
        matrix->scale = pb_luminance_scale("fL");
}

static void begin(const PbRow *row, Matrix *matrix) {
    take_title(row, 1, matrix);
    matrix->line = row->line;
    if (strlen(row->cells[0]) < sizeof matrix->corner)
        g_strlcpy(matrix->corner, row->cells[0], sizeof matrix->corner);
    matrix->column_deg = g_array_new(FALSE, FALSE, sizeof(double));
    matrix->samples = g_array_new(FALSE, FALSE, sizeof(PbViewSample));
    for (size_t i = 1; i < row->count; i++)
        g_array_append_vals(matrix->column_deg, &(double){angle_in(row->cells[i])}, 1);
}

static bool take_row(const PbTable *table, Matrix *matrix, GError **error) {
    const PbRow *const row = pb_table_row(table);
    if (row->count > matrix->column_deg->len + 1)
        return pb_table_fail(table, error,
                             "the row has %zu figures under %u angles. If its numbers have decimal "
                             "commas, save the file with semicolons between the cells.",
                             row->count - 1, matrix->column_deg->len);
    PbViewSample sample = {.theta_deg = angle_in(row->cells[0]), .line = row->line};
    for (size_t i = 1; i < row->count; i++) {
        if (g_ascii_strcasecmp(row->cells[i], "nan") == 0)
            continue;
        if (!pb_table_number(table, (int)i, "figure", &sample.contrast, error))
            return false;
        sample.phi_deg = g_array_index(matrix->column_deg, double, i - 1);
        sample.contrast *= matrix->quantity == CONTRAST ? 1 : matrix->scale;
        if (!isnan(sample.contrast))
            g_array_append_val(matrix->samples, sample);
    }
    return matrix->samples->len <= PB_MAX_VIEW_SAMPLES ||
           pb_table_fail(table, error, "there are more than %d figures. Take wider steps.",
                         PB_MAX_VIEW_SAMPLES);
}

/* Only phi goes beyond 90 degrees. Where neither edge does, the corner names the rows first. */
static bool orient(const PbTable *table, Matrix *matrix, GError **error) {
    if (matrix->samples->len == 0)
        return pb_fail_at(error, pb_table_name(table), matrix->line,
                          "this matrix has no figures. Export it again, or remove it.");
    PbViewSample *const samples = &g_array_index(matrix->samples, PbViewSample, 0);
    double widest = 0;
    bool rows_are_wide = false;
    bool columns_are_wide = false;
    for (guint i = 0; i < matrix->samples->len; i++) {
        rows_are_wide |= fabs(samples[i].theta_deg) > 90.01;
        columns_are_wide |= fabs(samples[i].phi_deg) > 90.01;
        widest = fmax(widest, fmax(fabs(samples[i].theta_deg), fabs(samples[i].phi_deg)));
    }
    if (widest < 2 * G_PI + 0.1)
        return pb_fail_at(error, pb_table_name(table), matrix->line,
                          "no angle of this matrix is over %s, so they look like radians. Export "
                          "them in degrees.",
                          pb_short(widest).text);
    g_autofree char *phi_first = g_strdup_printf("^((?!%s).)*(%s)", THETA, PHI);
    if (!rows_are_wide && !columns_are_wide &&
        !(mentions(matrix->corner, THETA) && mentions(matrix->corner, PHI)))
        return pb_fail_at(
            error, pb_table_name(table), matrix->line,
            "either edge of this matrix could be theta. Write theta\\phi in its corner "
            "if the rows are theta, or else phi\\theta.");
    const bool rows_are_phi =
        rows_are_wide || (!columns_are_wide && mentions(matrix->corner, phi_first));
    for (guint i = 0; rows_are_phi && i < matrix->samples->len; i++)
        samples[i] = (PbViewSample){samples[i].phi_deg, samples[i].theta_deg, samples[i].contrast,
                                    samples[i].line};
    return true;
}

/* Moves a matrix that has been read to its place in `kept`, and makes room for the next. */
static bool keep(const PbTable *table, Matrix *matrix, Matrix *kept, GError **error) {
    const Quantity quantity = matrix->quantity == UNNAMED ? CONTRAST : matrix->quantity;
    if (quantity == LUMINANCE)
        return pb_fail_at(error, pb_table_name(table), matrix->line,
                          "this is a matrix of luminance. Title it white or black, and give both.");
    if (kept[quantity].samples)
        return pb_fail_at(error, pb_table_name(table), matrix->line,
                          "this matrix holds the same as that of line %u. Title one white and one "
                          "black, or keep one of contrast.",
                          kept[quantity].line);
    if (!orient(table, matrix, error))
        return false;
    kept[quantity] = *matrix;
    *matrix = (Matrix){.quantity = UNNAMED, .scale = 1};
    return true;
}

static bool read_all(PbTable *table, Matrix *kept, GError **error) {
    g_auto(Matrix) matrix = {.quantity = UNNAMED, .scale = 1};
    for (const PbRow *row; (row = pb_table_next(table));) {
        if (matrix.samples && !isnan(angle_in(row->cells[0]))) {
            if (!take_row(table, &matrix, error))
                return false;
            continue;
        }
        if (find_flaw(row) > 0)
            return pb_table_fail(table, error,
                                 "cell %zu of this row is no angle in degrees. Correct it.",
                                 find_flaw(row) + 1);
        if (matrix.samples && !is_heading(row) && row->count > LEAST_COLUMNS &&
            row->count == matrix.column_deg->len + 1 &&
            pb_number_scan(row->cells[1], &(PbNumber){0}))
            return pb_table_fail(table, error,
                                 "the row starts with no angle. Correct it or remove it.");
        if (matrix.samples && !keep(table, &matrix, kept, error))
            return false;
        if (is_heading(row))
            begin(row, &matrix);
        else
            take_title(row, MIN(row->count, 4), &matrix);
    }
    return pb_table_finish(table, error) && (!matrix.samples || keep(table, &matrix, kept, error));
}

static bool divide(const PbTable *table, const Matrix *white, const Matrix *black, GArray *samples,
                   GError **error) {
    if (!white->samples || !black->samples)
        return pb_fail_at(
            error, pb_table_name(table), MAX(white->line, black->line),
            "a matrix of %s alone gives no contrast. Add one titled %s, or export the contrast.",
            white->samples ? "white" : "black", white->samples ? "black" : "white");
    bool are_alike = white->samples->len == black->samples->len;
    for (guint i = 0; are_alike && i < white->samples->len; i++) {
        PbViewSample sample = g_array_index(white->samples, PbViewSample, i);
        const PbViewSample *const under = &g_array_index(black->samples, PbViewSample, i);
        are_alike = sample.theta_deg == under->theta_deg && sample.phi_deg == under->phi_deg;
        sample.contrast /= under->contrast;
        g_array_append_val(samples, sample);
    }
    return are_alike ||
           pb_fail_at(error, pb_table_name(table), black->line,
                      "white and black do not have the same angles. Export both alike.");
}

bool pb_viewing_matrix_read(PbTable *table, GArray *samples, GError **error) {
    Matrix kept[QUANTITY_COUNT] = {0};
    bool is_read = read_all(table, kept, error);
    if (is_read && kept[CONTRAST].samples)
        g_array_append_vals(samples, kept[CONTRAST].samples->data, kept[CONTRAST].samples->len);
    else if (is_read)
        is_read = divide(table, &kept[WHITE], &kept[BLACK], samples, error);
    for (size_t i = 0; i < QUANTITY_COUNT; i++)
        matrix_clear(&kept[i]);
    return is_read;
}
