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
