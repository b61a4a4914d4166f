/* Feeds a controller the lines that its tests write. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "controller.c"

static int64_t integer(void) {
    int64_t result;
    if (scanf("%" SCNd64, &result) != 1) exit(0);
    return result;
}

static ctl_number number(void) {
    ctl_number result;
    result.numerator = integer();
    result.denominator = integer();
    return result;
}

int main(void) {
    const ctl_memory fresh = CTL_NEW_MEMORY;
    ctl_memory memory = fresh;
    for (;;) {
        int64_t command = integer();
        if (command == 0) memory = fresh;
        if (command == 1) ctl_record(&memory, number());
        if (command != 2) continue;
        ctl_number proposal = number();
        ctl_state state;
        ctl_decision decision;
        for (int i = 0; i < CTL_AUTOMATON_COUNT; i++) state.location[i] = (int)integer();
        for (int i = 0; i < CTL_VARIABLE_COUNT; i++) state.variable[i] = integer();
        for (int i = 0; i < CTL_CLOCK_COUNT; i++) state.clock[i] = number();
        ctl_status status = ctl_decide(&memory, &state, proposal.denominator ? &proposal : 0, &decision);
        if (status != CTL_ACT) puts(status == CTL_LEAVE ? "leave" : status == CTL_OVERFLOW ? "overflow" : "astray");
        else printf("%d %" PRId64 " %" PRId64 "\n", decision.move, decision.delay.numerator, decision.delay.denominator);
    }
}
