#include "instruments/emulators/panel.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

/* Every layout repeats within this many pixels across and down. */
enum { CELL_WIDTH = 2, CELL_HEIGHT = 4, CELLS_IN_LINE = 36, WHITE = 3 };

static const double ROW_COUPLING = 0.6;

/* The sub-pixels of one cell, averaged. */
typedef struct {
    double drive;           /* level over 255 */
    double light[3];        /* the share of each primary */
    double signed_light[3]; /* the same, weighted by polarity and by how much a level flickers */
} Cell;

typedef struct {
    const PbSimPanel *panel;
    const PbPattern *pattern;
    int frame;
} Picture;

static int cell_start(double fraction, int size, int cell) {
    return CLAMP((int)(fraction * size) - cell / 2, 0, size - cell);
}

static Cell look_at(const Picture *picture, double x, double y, bool with_light) {
    const PbSimPanel *const panel = picture->panel;
    const int left = cell_start(x, panel->pixels.width, CELL_WIDTH);
    const int top = cell_start(y, panel->pixels.height, CELL_HEIGHT);
    const double share = 1.0 / (CELL_WIDTH * CELL_HEIGHT);
    Cell cell = {0};
    for (int i = 0; i < CELL_WIDTH * CELL_HEIGHT; i++) {
        const int column = left + i % CELL_WIDTH;
        const int row = top + i / CELL_WIDTH;
        const PbRgb rgb =
            pb_pattern_pixel(picture->pattern, panel->pixels, column, row, picture->frame);
        for (int channel = 0; channel < 3; channel++) {
            const double drive = rgb.level[channel] / 255.0;
            cell.drive += share * drive / 3;
            if (!with_light)
                continue;
            const double light = share * pow(drive, panel->gamma);
            const double sign = pb_layout_is_lit(panel->inversion, column, row, channel) ? 1 : -1;
            cell.light[channel] += light;
            cell.signed_light[channel] += sign * light * 4 * drive * (1 - drive);
        }
    }
    return cell;
}

static double crosstalk_factor(const Picture *picture, const PbPlace *place, double drive) {
    double column = 0;
    double row = 0;
    for (int i = 0; i < CELLS_IN_LINE; i++) {
        const double along = (i + 0.5) / CELLS_IN_LINE;
        column += look_at(picture, place->x, along, false).drive / CELLS_IN_LINE;
        row += look_at(picture, along, place->y, false).drive / CELLS_IN_LINE;
    }
    return 1 + picture->panel->coupling * (drive - column + ROW_COUPLING * (drive - row));
}

static double backlight_at(const PbSimPanel *panel, const PbPlace *place) {
    const double across = 2 * place->x - 1;
    const double down = 2 * place->y - 1;
    const double into_corner = fmax(-across, 0) * fmax(down, 0);
    if (fabs(across) > 1 || fabs(down) > 1)
        return 0;
    return (1 - panel->droop * (across * across + down * down) / 2) *
           (1 + panel->tilt[0] * across + panel->tilt[1] * down) *
           fmax(1 - panel->corner_loss * into_corner, 0.05);
}

/* A curve that starts at the panel's contrast and passes through both of its angles. */
static double contrast_from(const PbSimPanel *panel, const PbPlace *place) {
    if (place->theta_deg == 0 || panel->contrast <= 10)
        return panel->contrast;
    static const int SIDE_OF_QUADRANT[] = {0, 2, 1, 3};
    const int side = SIDE_OF_QUADRANT[(int)(fabs(place->phi_deg) / 90 + 0.5) % 4];
    const double at_10 = (panel->contrast - 10) / 9;
    const double at_5 = (panel->contrast - 5) / 4;
    const double power =
        log(at_5 / at_10) / log(panel->angles_deg[1][side] / panel->angles_deg[0][side]);
    const double fall = at_10 * pow(place->theta_deg / panel->angles_deg[0][side], power);
    return 1 + (panel->contrast - 1) / (1 + fall);
}

static PbXyz scaled(PbXyz xyz, double factor) {
    return (PbXyz){xyz.X * factor, xyz.Y * factor, xyz.Z * factor};
}

static PbXyz sum_of(PbXyz a, PbXyz b) {
    return (PbXyz){a.X + b.X, a.Y + b.Y, a.Z + b.Z};
}

/* What each primary adds to black, for a white of luminance 1. Full red, green and blue each come
 * with the leak of black, so together they make white and two blacks. */
static void find_primaries(const PbSimPanel *panel, PbXyz black, PbXyz primaries[3]) {
    const PbXyz all =
        sum_of(pb_xyz_from_light((PbLight){1, panel->colors[WHITE]}), scaled(black, 2));
    double columns[9];
    double amounts[3] = {all.X, all.Y, all.Z};
    for (size_t i = 0; i < 3; i++) {
        primaries[i] = pb_xyz_from_light((PbLight){1, panel->colors[i]});
        columns[i] = primaries[i].X;
        columns[3 + i] = primaries[i].Y;
        columns[6 + i] = primaries[i].Z;
    }
    gsl_matrix_view matrix = gsl_matrix_view_array(columns, 3, 3);
    gsl_vector_view vector = gsl_vector_view_array(amounts, 3);
    gsl_linalg_HH_svx(&matrix.matrix, &vector.vector);
    for (size_t i = 0; i < 3; i++)
        primaries[i] = sum_of(scaled(primaries[i], amounts[i]), scaled(black, -1));
}

typedef struct {
    PbXyz mean;
    double flicker;
} Seen;

static Seen see(const Picture *picture, const PbPlace *place) {
    const PbSimPanel *const panel = picture->panel;
    const Cell cell = look_at(picture, place->x, place->y, true);
    const PbXyz black =
        pb_xyz_from_light((PbLight){1 / contrast_from(panel, place), panel->colors[WHITE]});
    PbXyz primaries[3];
    find_primaries(panel, black, primaries);
    PbXyz light = black;
    double swing = 0;
    for (size_t i = 0; i < 3; i++) {
        light = sum_of(light, scaled(primaries[i], cell.light[i]));
        swing += primaries[i].Y * cell.signed_light[i];
    }
    const double shift = panel->tint * (2 * place->x - 1) * (light.X + light.Y + light.Z);
    light.X += shift;
    light.Z -= shift;
    const double factor = panel->white_cd_m2 * backlight_at(panel, place) *
                          crosstalk_factor(picture, place, cell.drive) *
                          sqrt(cos(place->theta_deg * G_PI / 180));
    return (Seen){scaled(light, factor), panel->flicker * fabs(swing) / light.Y};
}

PbXyz pb_sim_panel_xyz(const PbSimPanel *panel, const PbPattern *pattern, const PbPlace *place) {
    const PbXyz first = see(&(Picture){panel, pattern, 0}, place).mean;
    if (pattern->kind != PB_PATTERN_ALTERNATE)
        return first;
    return scaled(sum_of(first, see(&(Picture){panel, pattern, pattern->frames}, place).mean), 0.5);
}

double pb_sim_panel_flicker(const PbSimPanel *panel, const PbPattern *pattern,
                            const PbPlace *place) {
    return see(&(Picture){panel, pattern, 0}, place).flicker;
}

/* The share of a rise that its tail has not brought yet. */
static double still_to_come(const PbSimPanel *panel, double shown_s) {
    return panel->tail_share > 0 ? panel->tail_share * exp(-1000 * shown_s / panel->tail_ms) : 0;
}

/* Each edge is an exponential, which takes ln 9 time constants from 10 to 90 %. */
static void record_edges(const PbSimPanel *panel, const PbPattern *pattern, const PbPlace *place,
                         double start_s, PbWaveform *waveform) {
    const double targets[2] = {see(&(Picture){panel, pattern, 0}, place).mean.Y,
                               see(&(Picture){panel, pattern, pattern->frames}, place).mean.Y};
    const double step = abs(pattern->first.level[1] - pattern->second.level[1]) / 255.0;
    const double slowness = 1 + (panel->gray_slowness - 1) * (1 - step);
    const double hold_s = pattern->frames / pattern->refresh_hz;
    double time_constants_s[2];
    double left[2]; /* of the step, when the picture changes again */
    for (size_t i = 0; i < 2; i++) {
        const double edge_ms = targets[i] > targets[1 - i] ? panel->rise_ms : panel->fall_ms;
        time_constants_s[i] = slowness * edge_ms / 1000 / log(9);
        left[i] = exp(-hold_s / time_constants_s[i]);
    }
    for (size_t n = 0; n < waveform->count; n++) {
        const double time_s = start_s + (double)n / waveform->rate_hz;
        const double picture = floor(time_s / hold_s);
        const size_t i = (size_t)picture % 2;
        const double distance =
            (targets[1 - i] - targets[i]) * (1 - left[1 - i]) / (1 - left[0] * left[1]);
        const double shown_s = time_s - picture * hold_s;
        const double light = targets[i] + distance * exp(-shown_s / time_constants_s[i]);
        const double above = light - fmin(targets[0], targets[1]);
        waveform->samples[n] =
            (float)(light -
                    above * still_to_come(panel, targets[i] > targets[1 - i] ? shown_s : hold_s));
    }
}

void pb_sim_panel_record(const PbSimPanel *panel, const PbPattern *pattern, const PbPlace *place,
                         double start_s, PbWaveform *waveform) {
    if (pattern->kind == PB_PATTERN_ALTERNATE) {
        record_edges(panel, pattern, place, start_s, waveform);
        return;
    }
    const Seen seen = see(&(Picture){panel, pattern, 0}, place);
    for (size_t n = 0; n < waveform->count; n++) {
        const double frames = (start_s + (double)n / waveform->rate_hz) * pattern->refresh_hz;
        waveform->samples[n] = (float)(seen.mean.Y * (1 + seen.flicker * sin(G_PI * frames)));
    }
}

/* A normally white panel works hardest on black. */
double pb_sim_panel_load(const PbPattern *pattern) {
    const double drive =
        pattern->kind == PB_PATTERN_GRAY_BARS ? 0.5 : pattern->first.level[1] / 255.0;
    return (1 - 0.3 * drive) * (0.52 + 0.48 * pattern->refresh_hz / 60);
}
