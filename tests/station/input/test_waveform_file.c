#include "station/input/waveform_file.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"

static PbWaveform *read_text(const char *text, const char *channel, GError **error) {
    g_autoptr(PbTable) table = table_of(text);
    return pb_waveform_from_table(table, (PbWaveformChoice){channel}, NULL, error);
}

/* Every text holds 0.5, -0.25 and 1 volts, a millisecond apart. */
static void expect_the_record(const char *text, const char *channel) {
    g_autoptr(GError) error = NULL;
    g_autoptr(PbWaveform) waveform = read_text(text, channel, &error);
    cr_assert(waveform, "%s: %s", text, error->message);
    cr_assert_eq(waveform->count, 3, "%s", text);
    cr_expect(fabs(waveform->rate_hz - 1000) < 1e-6, "%s: %g Hz", text, waveform->rate_hz);
    cr_expect(waveform->samples[0] == 0.5 && waveform->samples[1] == -0.25 &&
                  waveform->samples[2] == 1,
              "%s", text);
}

Test(waveform_file, plain_tables) {
    expect_the_record("0,0.5\n0.001,-0.25\n0.002,1\n", NULL);
    expect_the_record("My capture\n\nTIME_MS;Signal (mV)\n0;500\n1;-250\n2;1000\n\nend\n", NULL);
    expect_the_record(",time,v\n0,0,0.5\n1,0.001,-0.25\n2,0.002,1\n", NULL);
    expect_the_record("v,t [us]\n0.5,0\n-0.25,1000\n1,2000\n", NULL);
}

Test(waveform_file, rigol) {
    const char *ds1000z =
        "X,CH1,CH2,Start,Increment,\r\nSequence,Volt,Volt,-1.0e-03,1.000000e-03\r\n"
        "0,9,5.00e-01,\r\n1,9,-2.50e-01,\r\n2,9,1.00e+00,\r\n";
    expect_the_record(ds1000z, "CH2");
    expect_the_record(ds1000z, "2");
    expect_the_record("X,CH1,\nSecond,Volt,\n-1.0e-03,5.0e-01,\n0,-2.5e-01,\n1.0e-03,1.0e+00,\n",
                      NULL);
}

Test(waveform_file, tektronix) {
    expect_the_record("Record Length,3.000000e+00,,  -0.001000000000,  00.50000,\n"
                      "Sample Interval,1.000000e-03,,  00.000000000000, -00.25000,\n"
                      ",,,  00.001000000000,  01.00000,\n",
                      NULL);
    expect_the_record(
        "Model,MSO2024\nFirmware Version,1.56\n\nPoint Format,Y,\nHorizontal Units,S,\n"
        "Horizontal Scale,0.004,\nSample Interval,0.001,\nRecord Length,3,\nProbe "
        "Attenuation,1,1\n,\n"
        "Label,,\nTIME,CH1,CH2\n-1.0e-03,0.5,9\n0,-0.25,9\n1.0e-03,1,9\n",
        NULL);
}

Test(waveform_file, keysight_and_siglent) {
    expect_the_record(
        "x-axis,1,2\nsecond,Volt,Volt\n-2.0E-03,,\n-1.0E-03,+500.0E-03,+9\n+0.0E+00,-250.0E-03,\n"
        "+1.0E-03,+1.0E+00,+9\n",
        NULL);
    expect_the_record("Record Length,Analog:3\nSample Interval,CH1:0.001\nHorizontal Units,us\n"
                      "Horizontal Scale,500.0\nSource,CH1\nSecond,Volt\n -0.00100,0.50\n "
                      "0.00000,-0.25\n 0.00100, 1.00\n",
                      NULL);
}

Test(waveform_file, picoscope) {
    expect_the_record(
        "Zeit;Kanal A;Kanal "
        "B\n(ms);(mV);(V)\n\n-1,00000;500,000;9\n0,00000;-250,000;9\n1,00000;1000,000;9\n",
        NULL);
    expect_the_record(
        "Time\tChannel A\tChannel B\n(us)\t(V)\t(V)\n\n0\t9\t0.5\n1000\t9\t-0.25\n2000\t9\t1\n",
        "B");
    g_autoptr(PbWaveform) clipped =
        read_text("Time,Channel A\n(ms),(V)\n\n0,1\n1,\u221E\n2,3\n3,-\u221E\n", NULL, NULL);
    cr_expect(clipped->samples[1] == 3 && clipped->samples[3] == 1);
}

Test(waveform_file, times_rounded_by_a_spreadsheet_still_give_the_rate) {
    g_autoptr(GString) text = g_string_new("x-axis,1\nsecond,Volt\n");
    for (int i = 0; i < 2000; i++)
        g_string_append_printf(text, "%.2E,1\n", -0.02 + i * 2e-5);
    g_autoptr(PbWaveform) waveform = read_text(text->str, NULL, NULL);
    expect_near(waveform->rate_hz, 50000, 25);
}

Test(waveform_file, what_would_be_misread_is_refused) {
    const char *cases[][2] = {
        {"t,v\n0,1\n0.001,1\n0.002,1\n0.5,1\n0.501,1\n", "even steps"},
        {"time,v\n0,1\n1,1\n2,1\n", "no unit"},
        {"time (min),v\n0,1\n1,1\n", "not a unit of time"},
        {"t,v\n0,000,1,5\n0,001,1,6\n", "decimal commas"},
        {"t,v\n0,1\n0.001,oops\n0.002,1\n", "t.csv:3"},
        {"time_us,mV\n#REF!,1\n0.001,1\n0.002,1\n", "t.csv:2"},
        {"time_ms,v\n,1\n1,1\n2,1\n", "t.csv:2"},
        {"1\n2\n3\n", "--rate"},
        {"nothing here\n", "no row of numbers"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        cr_expect_null(read_text(cases[i][0], NULL, &error));
        expect_error(error, cases[i][1]);
    }
}

Test(waveform_file, settings_are_not_headings) {
    expect_the_record("Exposure (ms),100\n0,0.5\n0.001,-0.25\n0.002,1\n", NULL);
    expect_the_record("Time delay (us),5\n0,0.5\n0.001,-0.25\n0.002,1\n", NULL);
    expect_the_record("Device,Scope\n0,0.5,9\n0.001,-0.25,9\n0.002,1,9\n", NULL);
    expect_the_record("Rate,Count\n1000,3\nt (ms),v\n0,0.5\n1,-0.25\n2,1\n", NULL);
}

Test(waveform_file, the_rate_may_stand_in_the_settings) {
    expect_the_record("# Sample rate: 1 kHz\n0.5\n-0.25\n1\n", NULL);
    expect_the_record("Sampling Rate,0.001MSa/s\nCH1,CH2\n9,0.5\n8,-0.25\n9,1\n", "2");
    expect_the_record("Sample Interval (us),1000\n7,0.5\n8,-0.25\n9,1\n", NULL);
    g_autoptr(GError) error = NULL;
    cr_expect_null(read_text("Sample rate,1 MHz\ndt,1 ms\nindex,v\n0,1\n1,2\n", NULL, &error));
    expect_error(error, "--rate");
}
