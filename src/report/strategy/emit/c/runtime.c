typedef struct { int clock; ctl_number factor; } ctl_term;
/* A function of the clocks. */
typedef struct { ctl_number constant; int term_count; const ctl_term *terms; } ctl_form;
typedef ctl_form ctl_limit;
typedef struct { ctl_form form; enum { CTL_BELOW_ZERO, CTL_UP_TO_ZERO, CTL_ZERO } relation; } ctl_constraint;
typedef struct { int is_location, index; enum { CTL_IS, CTL_IS_NOT, CTL_FROM, CTL_UP_TO } check; int64_t value; } ctl_test;

typedef struct {
    int test_count, constraint_count, limit_count;
    const ctl_test *tests;
    const ctl_constraint *constraints;
    uint64_t moves_left;
    /* The least allowance. Among the rules of one lap, the one with the most whole gains to spare is followed. */
    int has_need, lap, is_bottomless;
    ctl_form need;
    ctl_number gain;
    /* -1 leaves the move to the other player. */
    int move;
    ctl_form delay;
    /* 1 or -1 to wait a little more or less: at most half way to each limit, at this loss per unit of time. */
    int side;
    const ctl_limit *limits;
    ctl_number loss;
} ctl_rule;

/* The first that applies is followed. */
static const ctl_rule ctl_rules[] = {
    /* RULES */
    {.move = -1}
};

/* Arithmetic sets `*overflow` where a result does not fit, and then goes on with a harmless one. */

static int64_t ctl_abs(int64_t a) { return a < 0 ? -a : a; }

static int64_t ctl_gcd(int64_t a, int64_t b) {
    a = ctl_abs(a);
    while (b != 0) {
        int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static int64_t ctl_product(int64_t a, int64_t b, int *overflow) {
    if (b != 0 && ctl_abs(a) > INT64_MAX / ctl_abs(b)) return *overflow = 1;
    return a * b;
}

static int64_t ctl_sum(int64_t a, int64_t b, int *overflow) {
    if (b > 0 ? a > INT64_MAX - b : a < -INT64_MAX - b) return *overflow = 1;
    return a + b;
}

static ctl_number ctl_fraction(int64_t numerator, int64_t denominator) {
    int64_t common = ctl_gcd(numerator, denominator);
    ctl_number result = {numerator / common, denominator / common};
    return result;
}

static ctl_number ctl_plus(ctl_number a, ctl_number b, int *overflow) {
    int64_t common = ctl_gcd(a.denominator, b.denominator);
    int64_t first = ctl_product(a.numerator, b.denominator / common, overflow);
    int64_t second = ctl_product(b.numerator, a.denominator / common, overflow);
    int64_t denominator = ctl_product(a.denominator, b.denominator / common, overflow);
    return ctl_fraction(ctl_sum(first, second, overflow), denominator);
}

static ctl_number ctl_minus(ctl_number a, ctl_number b, int *overflow) {
    b.numerator = -b.numerator;
    return ctl_plus(a, b, overflow);
}

static ctl_number ctl_times(ctl_number a, ctl_number b, int *overflow) {
    ctl_number first = ctl_fraction(a.numerator, b.denominator), second = ctl_fraction(b.numerator, a.denominator);
    first.numerator = ctl_product(first.numerator, second.numerator, overflow);
    first.denominator = ctl_product(first.denominator, second.denominator, overflow);
    return first;
}

/* The divisor must be positive. */
static ctl_number ctl_over(ctl_number a, ctl_number b, int *overflow) {
    return ctl_times(a, ctl_fraction(b.denominator, b.numerator), overflow);
}

static int64_t ctl_floor(ctl_number a) {
    return a.numerator / a.denominator - (a.numerator % a.denominator < 0);
}

static int ctl_is_valid(ctl_number a) { return a.denominator > 0 && a.numerator != INT64_MIN; }

static ctl_number ctl_evaluate(const ctl_form *form, const ctl_state *state, int *overflow) {
    ctl_number total = form->constant;
    for (int i = 0; i < form->term_count; i++)
        total = ctl_plus(total, ctl_times(form->terms[i].factor, state->clock[form->terms[i].clock], overflow), overflow);
    return total;
}

static int ctl_fits(const ctl_rule *rule, const ctl_memory *memory, const ctl_state *state, int *overflow) {
    if (rule->moves_left > (memory->moves < ctl_horizon ? ctl_horizon - memory->moves : 0)) return 0;
    for (int i = 0; i < rule->test_count; i++) {
        const ctl_test *test = &rule->tests[i];
        int64_t found = test->is_location ? state->location[test->index] : state->variable[test->index];
        if (!(test->check == CTL_IS ? found == test->value : test->check == CTL_IS_NOT ? found != test->value
              : test->check == CTL_FROM ? found >= test->value : found <= test->value)) return 0;
    }
    for (int i = 0; i < rule->constraint_count; i++) {
        const ctl_constraint *constraint = &rule->constraints[i];
        int64_t found = ctl_evaluate(&constraint->form, state, overflow).numerator;
        if (found > 0 || (found == 0 ? constraint->relation == CTL_BELOW_ZERO : constraint->relation == CTL_ZERO)) return 0;
    }
    return 1;
}

/* The allowance minus what the rule needs. */
static ctl_number ctl_spare(const ctl_rule *rule, const ctl_memory *memory, const ctl_state *state, int *overflow) {
    ctl_number refund = ctl_times(ctl_margin, ctl_fraction(memory->losses, memory->losses + 1), overflow);
    ctl_number rest = ctl_minus(ctl_aim, memory->weight, overflow);
    return ctl_plus(ctl_minus(rest, ctl_evaluate(&rule->need, state, overflow), overflow), refund, overflow);
}

static const ctl_rule *ctl_find(const ctl_memory *memory, const ctl_state *state, int *overflow) {
    const ctl_rule *best = 0, *end = ctl_rules + sizeof ctl_rules / sizeof *ctl_rules;
    int64_t most = 0;
    for (const ctl_rule *rule = ctl_rules; rule < end; rule++) {
        if ((best && rule->lap != best->lap) || !ctl_fits(rule, memory, state, overflow)) continue;
        if (!rule->has_need) return rule;
        ctl_number spare = ctl_spare(rule, memory, state, overflow);
        if (spare.numerator < 0 && !rule->is_bottomless) continue;
        if (!rule->lap) return rule;
        int64_t gains = ctl_floor(ctl_over(spare, rule->gain, overflow));
        if (!best || gains > most) {
            best = rule;
            most = gains;
        }
    }
    return best;
}

/* The greatest of `step`, a tenth of it, and so on, that is at most `limit`. `step` is 0, or 1 over a power of ten. */
static ctl_number ctl_shrink(ctl_number step, ctl_number limit, int *overflow) {
    if (limit.numerator <= 0) return ctl_fraction(0, 1);
    while (step.numerator > 0 && !*overflow && step.denominator <= (limit.denominator - 1) / limit.numerator)
        step.denominator = ctl_product(step.denominator, 10, overflow);
    return step;
}

static ctl_number ctl_half_way(ctl_number from, ctl_number to, int *overflow) {
    ctl_number gap = ctl_minus(to, from, overflow);
    gap.numerator = ctl_abs(gap.numerator);
    return ctl_times(gap, ctl_fraction(1, 2), overflow);
}

ctl_status ctl_decide(ctl_memory *memory, const ctl_state *state, const ctl_number *proposal, ctl_decision *decision) {
    int overflow = memory->has_overflowed;
    int64_t losses = memory->losses;
    if (!CTL_PLAYS_MAX) proposal = 0;
    if (proposal && !ctl_is_valid(*proposal)) return CTL_ASTRAY;
    for (int i = 0; i < CTL_CLOCK_COUNT; i++)
        if (!ctl_is_valid(state->clock[i])) return CTL_ASTRAY;
    const ctl_rule *rule = ctl_find(memory, state, &overflow);
    if (overflow || rule->move < 0) return overflow ? CTL_OVERFLOW : CTL_LEAVE;

    ctl_number delay = ctl_evaluate(&rule->delay, state, &overflow);
    if (rule->side != 0) {
        ctl_number step = {1, 1};
        for (int i = 0; i < rule->limit_count; i++)
            step = ctl_shrink(step, ctl_half_way(delay, ctl_evaluate(&rule->limits[i], state, &overflow), &overflow), &overflow);
        if (proposal && rule->side > 0) {
            if (ctl_minus(*proposal, delay, &overflow).numerator <= 0) return overflow ? CTL_OVERFLOW : CTL_LEAVE;
            step = ctl_shrink(step, ctl_half_way(delay, *proposal, &overflow), &overflow);
        }
        if (rule->loss.numerator > 0) {
            losses++;
            ctl_number share = ctl_times(ctl_margin, ctl_fraction(1, ctl_product(losses, losses + 1, &overflow)), &overflow);
            step = ctl_shrink(step, ctl_over(share, rule->loss, &overflow), &overflow);
        }
        step.numerator *= rule->side;
        delay = ctl_plus(delay, step, &overflow);
    }
    int is_too_late = proposal && ctl_minus(*proposal, delay, &overflow).numerator < 0;
    if (overflow || is_too_late) return overflow ? CTL_OVERFLOW : CTL_LEAVE;
    if (delay.numerator < 0) return CTL_ASTRAY;
    memory->losses = losses;
    decision->delay = delay;
    decision->move = rule->move;
    return CTL_ACT;
}

void ctl_record(ctl_memory *memory, ctl_number weight) {
    memory->moves++;
    if (!CTL_READS_WEIGHT) return;
    if (ctl_is_valid(weight)) memory->weight = ctl_plus(memory->weight, weight, &memory->has_overflowed);
    else memory->has_overflowed = 1;
}
