/* A fraction. Its denominator is positive. */
typedef struct { int64_t numerator, denominator; } ctl_number;

/* C has no empty array, so each has one element to spare. */
typedef struct {
    int location[CTL_AUTOMATON_COUNT + 1];
    int64_t variable[CTL_VARIABLE_COUNT + 1];
    ctl_number clock[CTL_CLOCK_COUNT + 1];
} ctl_state;

typedef struct { ctl_number weight; uint64_t moves; int64_t losses; int has_overflowed; } ctl_memory;
#define CTL_NEW_MEMORY {{0, 1}, 0, 0, 0}

typedef struct { ctl_number delay; int move; } ctl_decision;
typedef enum { CTL_ACT, CTL_LEAVE, CTL_OVERFLOW, CTL_ASTRAY } ctl_status;

ctl_status ctl_decide(ctl_memory *memory, const ctl_state *state, const ctl_number *proposal, ctl_decision *decision);

/* If the weight cannot be added, every later decision is CTL_OVERFLOW. */
void ctl_record(ctl_memory *memory, ctl_number weight);
