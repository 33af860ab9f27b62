/* A Rigol, a Keysight and a Tektronix oscilloscope of 8 bits, with a photodetector on channel 1.
 * Each knows the short forms of the commands that its driver sends. Each wakes as a person might
 * leave it: averaging, inverted, AC-coupled and set for a 10X probe. */
#include "instruments/driver/scpi.h"
#include "instruments/emulators/emulator.h"
#include "instruments/emulators/kinds.h"

#include <math.h>
#include <string.h>

enum { POINTS = 24000, CODES_PER_DIVISION = 25, MIDDLE_CODE = 128 };

typedef struct {
    double volts_per_division, center_v, seconds;
    double probe_ratio;
    bool averages, inverts, is_ac_coupled;
    struct {
        double volts_per_code, center_v, interval_s;
        guint8 codes[POINTS];
    } record;  /* keeps its scale when the settings change */
    int polls; /* since it was armed; 0 once it has its record */
    double first, last;
} State;

static void switch_on(PbEmulator *emulator) {
    State *const state = emulator->state;
    state->probe_ratio = 10;
    state->averages = state->inverts = state->is_ac_coupled = true;
}

/* Averaging flattens what the trigger is not locked to. */
static void pass_through_input(const State *state, PbWaveform *volts) {
    const double mean = pb_waveform_summarize(volts).mean;
    for (size_t i = 0; i < volts->count; i++) {
        const double ripple = (volts->samples[i] - mean) / (state->averages ? 4 : 1);
        volts->samples[i] = (float)((state->inverts ? -1 : 1) * state->probe_ratio *
                                    (ripple + (state->is_ac_coupled ? 0 : mean)));
    }
}

static void shoot(PbEmulator *emulator) {
    State *const state = emulator->state;
    const double seconds = CLAMP(state->seconds, 1e-3, 100);
    state->record.volts_per_code = fmax(state->volts_per_division, 1e-3) / CODES_PER_DIVISION;
    state->record.center_v = state->center_v;
    state->record.interval_s = seconds / POINTS;
    g_autoptr(PbWaveform) volts =
        pb_scene_record(emulator->scene, emulator->offset_mm, POINTS, POINTS / seconds);
    pass_through_input(state, volts);
    for (size_t i = 0; i < POINTS; i++) {
        const double own_noise =
            emulator->scene->noise * (gsl_rng_uniform(emulator->scene->random) - 0.5);
        const double code = MIDDLE_CODE +
                            (volts->samples[i] - state->center_v) / state->record.volts_per_code +
                            own_noise;
        state->record.codes[i] = (guint8)lround(CLAMP(code, 0, 255));
    }
    emulator->busy_s += seconds;
}

/* Whether the command is `name` and a number, which then goes to *value. */
static bool sets(const char *command, const char *name, double factor, double *value) {
    const double number =
        g_str_has_prefix(command, name) ? pb_field_number(command + strlen(name)) : NAN;
    *value = isnan(number) ? *value : factor * number;
    return !isnan(number);
}

static void tells(PbEmulator *emulator, const char *command, const char *query, double value) {
    if (g_str_has_suffix(command, query))
        pb_emulator_say(emulator, "%s", pb_emulator_exponential(value, 8).text);
}

/* A setting of two values: `header` and either word sets it, and the query tells it. */
static void chooses(PbEmulator *emulator, const char *command, const char *header,
                    const char *const words[2], bool *value) {
    if (!g_str_has_prefix(command, header))
        return;
    const char *const rest = command + strlen(header);
    if (g_str_equal(rest, "?"))
        pb_emulator_say(emulator, "%s", words[*value]);
    else if (*rest == ' ')
        *value = !g_str_equal(rest + 1, words[0]) && pb_scpi_flag(rest + 1) != 0;
}

static const char *const FLAGS[] = {"0", "1"};
static const char *const COUPLINGS[] = {"DC", "AC"};

static void answer_usual_settings(PbEmulator *emulator, const char *command) {
    State *const state = emulator->state;
    chooses(emulator, command, ":ACQ:TYPE", (const char *const[]){"NORM", "AVER"},
            &state->averages);
    chooses(emulator, command, ":CHAN1:INV", FLAGS, &state->inverts);
    chooses(emulator, command, ":CHAN1:COUP", COUPLINGS, &state->is_ac_coupled);
    sets(command, ":CHAN1:PROB ", 1, &state->probe_ratio);
    tells(emulator, command, ":CHAN1:PROB?", state->probe_ratio);
}

/* The detector is on whichever input is asked for. The caller frees the command. */
static char *on_first_channel(const char *line) {
    char *const command = g_strdup(line);
    char *const name = strstr(command, "CH");
    char *const digit = name ? name + strspn(name, "CHAN") : NULL;
    if (digit && *digit >= '2' && *digit <= '4')
        *digit = '1';
    return command;
}

static void answer_common(PbEmulator *emulator, const char *command, const char *identity) {
    if (g_str_equal(command, "*IDN?"))
        pb_emulator_say(emulator, "%s,%s,emulator", identity, PB_SIMULATED_SERIAL);
    if (g_str_equal(command, "*OPC?"))
        pb_emulator_say(emulator, "1");
}

static void start_block(PbEmulator *emulator, size_t size) {
    g_string_append_printf(emulator->output, "#9%09zu", size);
}

/* It stays at STOP for a moment after :SING, as real ones do, and then waits for a trigger. */
static void answer_rigol_trigger(PbEmulator *emulator, const char *command) {
    State *const state = emulator->state;
    if (g_str_equal(command, ":SING"))
        state->polls = 1;
    if (g_str_equal(command, ":TRIG:STAT?"))
        pb_emulator_say(emulator, state->polls > 0 && state->polls++ > 1 ? "WAIT" : "STOP");
    if (g_str_equal(command, ":TFOR") && state->polls > 1) {
        shoot(emulator);
        state->polls = 0;
    }
}

static void answer_rigol(PbEmulator *emulator, const char *line) {
    g_autofree char *command = on_first_channel(line);
    State *const state = emulator->state;
    answer_common(emulator, command, "RIGOL TECHNOLOGIES,DS1054Z");
    answer_usual_settings(emulator, command);
    answer_rigol_trigger(emulator, command);
    sets(command, ":CHAN1:SCAL ", 1, &state->volts_per_division);
    sets(command, ":CHAN1:OFFS ", -1, &state->center_v);
    sets(command, ":TIM:MAIN:SCAL ", 12, &state->seconds);
    sets(command, ":WAV:STAR ", 1, &state->first);
    sets(command, ":WAV:STOP ", 1, &state->last);
    tells(emulator, command, ":ACQ:MDEP?", POINTS);
    tells(emulator, command, ":WAV:XINC?", state->record.interval_s);
    tells(emulator, command, ":WAV:YINC?", state->record.volts_per_code);
    tells(emulator, command, ":WAV:YREF?", MIDDLE_CODE);
    tells(emulator, command, ":WAV:YOR?", -state->record.center_v / state->record.volts_per_code);
    if (g_str_equal(command, ":WAV:DATA?") && state->first >= 1 && state->first <= state->last &&
        state->last <= POINTS) {
        const size_t size = (size_t)(state->last - state->first) + 1;
        start_block(emulator, size);
        g_string_append_len(emulator->output,
                            (const char *)state->record.codes + (size_t)state->first - 1,
                            (gssize)size);
        pb_emulator_say(emulator, "%s", "");
    }
}

static void send_words(PbEmulator *emulator, bool is_keysight) {
    const State *const state = emulator->state;
    start_block(emulator, (size_t)2 * POINTS);
    for (size_t i = 0; i < POINTS; i++) {
        const int code = state->record.codes[i];
        const char word[2] = {(char)(is_keysight ? 0 : code - MIDDLE_CODE),
                              (char)(is_keysight ? MAX(code, 1) : 0)};
        g_string_append_len(emulator->output, word, 2);
    }
    pb_emulator_say(emulator, "%s", "");
}

static void answer_keysight(PbEmulator *emulator, const char *line) {
    g_autofree char *command = on_first_channel(line);
    State *const state = emulator->state;
    answer_common(emulator, command, "KEYSIGHT TECHNOLOGIES,DSO-X 1204A");
    answer_usual_settings(emulator, command);
    sets(command, ":CHAN1:SCAL ", 1, &state->volts_per_division);
    sets(command, ":CHAN1:OFFS ", 1, &state->center_v);
    sets(command, ":TIM:RANG ", 1, &state->seconds);
    tells(emulator, command, ":WAV:XINC?", state->record.interval_s);
    tells(emulator, command, ":WAV:YINC?", state->record.volts_per_code / 256);
    tells(emulator, command, ":WAV:YREF?", 256 * MIDDLE_CODE);
    tells(emulator, command, ":WAV:YOR?", state->record.center_v);
    if (g_str_equal(command, ":DIG CHAN1"))
        shoot(emulator);
    if (g_str_equal(command, ":WAV:DATA?"))
        send_words(emulator, true);
}

/* It ignores a forced trigger until it has been seen READY. */
static void answer_tektronix_trigger(PbEmulator *emulator, const char *command) {
    State *const state = emulator->state;
    if (g_str_equal(command, "ACQUIRE:STATE 1"))
        state->polls = 1;
    if (g_str_equal(command, "ACQUIRE:STATE?"))
        pb_emulator_say(emulator, "%d", state->polls > 0);
    if (g_str_equal(command, "TRIGGER:STATE?"))
        pb_emulator_say(emulator, state->polls == 0    ? "SAVE"
                                  : state->polls++ > 1 ? "READY"
                                                       : "ARMED");
    if (g_str_equal(command, "TRIGGER FORCE") && state->polls > 2) {
        shoot(emulator);
        state->polls = 0;
    }
}

static void answer_tektronix_settings(PbEmulator *emulator, const char *command) {
    State *const state = emulator->state;
    double gain = 1 / state->probe_ratio;
    chooses(emulator, command, "ACQUIRE:MODE", (const char *const[]){"SAMPLE", "AVERAGE"},
            &state->averages);
    chooses(emulator, command, "CH1:INVERT", FLAGS, &state->inverts);
    chooses(emulator, command, "CH1:COUPLING", COUPLINGS, &state->is_ac_coupled);
    if (sets(command, "CH1:PROBE:GAIN ", 1, &gain) && gain > 0)
        state->probe_ratio = 1 / gain;
    tells(emulator, command, "CH1:PROBE:GAIN?", gain);
}

static void answer_tektronix(PbEmulator *emulator, const char *line) {
    g_autofree char *command = on_first_channel(line);
    State *const state = emulator->state;
    answer_common(emulator, command, "TEKTRONIX,MSO2024B");
    sets(command, "CH1:SCALE ", 1, &state->volts_per_division);
    sets(command, "CH1:POSITION ", -state->volts_per_division, &state->center_v);
    sets(command, "HORIZONTAL:SCALE ", 10, &state->seconds);
    tells(emulator, command, "WFMOUTPRE:XINCR?", state->record.interval_s);
    tells(emulator, command, "WFMOUTPRE:YMULT?", state->record.volts_per_code / 256);
    tells(emulator, command, "WFMOUTPRE:YOFF?",
          -256 * state->record.center_v / state->record.volts_per_code);
    tells(emulator, command, "WFMOUTPRE:YZERO?", 0);
    answer_tektronix_settings(emulator, command);
    answer_tektronix_trigger(emulator, command);
    if (g_str_equal(command, "CURVE?"))
        send_words(emulator, false);
}

#define SCOPE(function) \
    { \
        .state_size = sizeof(State), .line_end = "\n", .answer = (function), \
        .switch_on = switch_on, .is_on_the_network = true \
    }

const PbEmulatorKind PB_RIGOL_EMULATOR = SCOPE(answer_rigol);
const PbEmulatorKind PB_KEYSIGHT_EMULATOR = SCOPE(answer_keysight);
const PbEmulatorKind PB_TEKTRONIX_EMULATOR = SCOPE(answer_tektronix);
