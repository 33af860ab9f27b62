#include "station/analysis/iso_contrast.h"
#include "station/analysis/viewing.h"
#include "station/input/viewing_file.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"

static PbViewingAngle angle_in(const char *text, PbDirection direction, double contrast,
                               GError **error) {
    g_autoptr(PbTable) table = table_of(text);
    g_autoptr(GPtrArray) readings = pb_readings_new();
    PbViewingAngle angle = {NAN};
    if (!pb_viewing_from_table(table, readings, error))
        return angle;
    g_autoptr(GArray) points = pb_viewing_points(readings, direction);
    return pb_viewing_angle(points, contrast, &angle, error) ? angle : (PbViewingAngle){NAN};
}

Test(viewing, angles_are_interpolated_in_each_direction) {
    /* Contrast 1000 exp(-theta / s) falls to c at s ln(1000 / c). */
    const double scales[] = {[PB_RIGHT] = 14, [PB_LEFT] = 13, [PB_UP] = 12, [PB_DOWN] = 10};
    g_autoptr(GString) text = g_string_new("Theta (deg);Phi (deg);White;Black\n40;45;100;100\n");
    for (PbDirection direction = 0; direction < PB_DIRECTION_COUNT; direction++)
        for (int theta = 0; theta <= 80; theta += 5)
            g_string_append_printf(text, "%d;%.0f;200;%.6f\n", theta,
                                   pb_direction_phi_deg(direction),
                                   0.2 * exp(theta / scales[direction]));
    for (PbDirection direction = 0; direction < PB_DIRECTION_COUNT; direction++) {
        expect_near(angle_in(text->str, direction, 10, NULL).angle_deg,
                    scales[direction] * log(100), 0.05);
        expect_near(angle_in(text->str, direction, 5, NULL).angle_deg, scales[direction] * log(200),
                    0.05);
    }
}

Test(viewing, an_angle_beyond_the_table_is_at_least_its_last) {
    const char *text = "theta,phi,CR\n-60,0,4\n-50,0,10\n-25,0,90\n0,0,500\n30,0,200\n60,0,11\n";
    PbViewingAngle right = angle_in(text, PB_RIGHT, 10, NULL);
    cr_expect(right.angle_deg == 60 && right.at_least);
    expect_near(angle_in(text, PB_LEFT, 10, NULL).angle_deg, 50, 0.01);
    g_autoptr(GError) error = NULL;
    cr_expect(isnan(angle_in(text, PB_UP, 10, &error).angle_deg));
    expect_error(error, "no contrast was measured");
}

Test(viewing, the_first_fall_counts_even_if_contrast_recovers) {
    expect_near(angle_in("theta,phi,contrast\n0,270,300\n20,270,10\n40,270,2\n60,270,30\n", PB_DOWN,
                         10, NULL)
                    .angle_deg,
                20, 0.01);
}

Test(viewing, at_least_passes_a_limit_only_when_it_reaches_it) {
    const char *limits = "[limits]\nview_up_cr10 = 60 89 -\nview_down_cr10 = 75 89 "
                         "-\n[viewing_angle]\nangles_deg = 30 60 70\n";
    g_autoptr(Rig) rig = rig_new(NULL, model_of(limits), "viewing_angle");
    g_autoptr(PbRun) run = rig_test(rig, "A");
    const PbItem *up = pb_run_item(run, "view_up_cr10");
    cr_expect(up->at_least && up->value == 70 && up->verdict == PB_ITEM_PASS);
    cr_expect_eq(pb_run_item(run, "view_down_cr10")->verdict, PB_ITEM_NOT_MEASURED);
    cr_expect_eq(run->verdict, PB_INCOMPLETE);
}

/* Contrast 1000 exp(-theta / s), with s from 14 to the right down to 10 to the left. */
static double scale_towards(double phi_deg) {
    return 12 + 2 * cos(phi_deg * G_PI / 180);
}

static void append_matrix(GString *text, const char *corner, bool rows_are_phi, double white) {
    const int row_step = rows_are_phi ? 15 : 5, column_step = rows_are_phi ? 5 : 15;
    const int last_row = rows_are_phi ? 360 : 80, last_column = rows_are_phi ? 80 : 360;
    g_string_append(text, corner);
    for (int column = 0; column <= last_column; column += column_step)
        g_string_append_printf(text, ";%d", column);
    for (int row = 0; row <= last_row; row += row_step) {
        g_string_append_printf(text, "\n%d", row);
        for (int column = 0; column <= last_column; column += column_step) {
            const double contrast = 1000 * exp(-(rows_are_phi ? column : row) /
                                               scale_towards(rows_are_phi ? row : column));
            g_string_append_printf(text, ";%.6f",
                                   white > 0   ? white
                                   : white < 0 ? -white / contrast
                                               : contrast);
        }
    }
    g_string_append(text, "\n");
}

Test(viewing, a_matrix_either_way_round_or_of_white_and_black) {
    for (int form = 0; form < 3; form++) {
        g_autoptr(GString) text = g_string_new(form == 2 ? "White (cd/m2)\n" : "Sample 7\n");
        append_matrix(text, form == 0 ? "theta\\phi" : "", form == 1, form == 2 ? 200 : 0);
        if (form == 2)
            append_matrix(g_string_append(text, "\nBlack (cd/m2)\n"), "", false, -200);
        expect_near(angle_in(text->str, PB_RIGHT, 10, NULL).angle_deg, 14 * log(100), 0.05);
        expect_near(angle_in(text->str, PB_LEFT, 10, NULL).angle_deg, 10 * log(100), 0.05);
        expect_near(angle_in(text->str, PB_DOWN, 5, NULL).angle_deg, 12 * log(200), 0.05);
    }
}

Test(viewing, a_matrix_that_could_mean_something_else_is_refused) {
    const char *cases[][2] = {
        {"Luminance (cd/m2)\n,0,90,180\n0,250,250,250\n30,200,200,200\n", "matrix of luminance"},
        {"White\n,0,90,180\n0,250,250,250\n30,200,200,200\n", "white alone"},
        {"theta/phi,0,90,180\n0,NaN,NaN,NaN\n", "has no figures"},
        {"theta/phi,0,1.57,3.14,4.71\n0,9,9,9,9\n1.4,5,5,5,5\n", "radians"},
        {",0,45,90\n0,250,250,250\n30,200,200,200\n", "either edge"},
        {",0,90,180\n0,250,250,250\n3O,2,2,2\n60,20,20,20\n", "no angle"},
        {"theta/phi,0,90,n/a,270,360\n0,9,9,9,9,9\n", "t.csv:1: cell 4"},
        {",0,90,180\n0,250,250,250\n30,200,0,200\n", "t.csv:3: there is no contrast"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        cr_expect(isnan(angle_in(cases[i][0], PB_RIGHT, 10, &error).angle_deg));
        expect_error(error, cases[i][1]);
    }
    expect_near(
        angle_in("phi\\theta,0,20,40\n0,500,10,2\n90,500,90,50\n", PB_RIGHT, 10, NULL).angle_deg,
        20, 0.01);
}

Test(viewing, a_line_of_equal_contrast_lies_where_the_formula_has_it) {
    g_autoptr(GString) text = g_string_new(NULL);
    append_matrix(text, "theta/phi", false, 0);
    g_autoptr(PbTable) table = table_of(text->str);
    g_autoptr(GArray) samples = pb_viewing_samples(table, NULL);
    g_autoptr(PbContrastField) field = pb_contrast_field_new(samples);
    g_autoptr(GArray) pieces = pb_contrast_contour(field, 10);
    cr_assert_geq(pieces->len, 2 * 360);
    for (guint i = 0; i < pieces->len; i++) {
        const PbContourPiece *piece = &g_array_index(pieces, PbContourPiece, i);
        const double phi_deg = atan2(piece->up_deg[0], piece->right_deg[0]) * 180 / G_PI;
        expect_near(hypot(piece->right_deg[0], piece->up_deg[0]), scale_towards(phi_deg) * log(100),
                    0.15);
    }
    cr_expect(isnan(pb_contrast_field_at(field, 81, 0)));
}
