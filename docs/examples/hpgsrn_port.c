/* Algorithm 3.2 in C99. Reads one test vector, or prox.json, and prints its trace.
 *     cc -O3 -o port hpgsrn_port.c -lm && hpgsrn port -- ./port {problem} */
#define _POSIX_C_SOURCE 199309L /* For clock_gettime. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define FOR(i, count) for (int i = 0; i < (count); i++)

static int m, n, logistic;
static double *A, *b, lam, q, tau, alpha_tilde, sigma, rho, beta, b1, b2;
static double started; /* When the problem was in memory, moved on by the time spent printing. */

/* Just enough JSON for the vectors: what follows the first "key". */
static char *field(char *text, const char *key) {
    char pattern[32];
    sprintf(pattern, "\"%s\": ", key);
    char *at = strstr(text, pattern);
    return at ? at + strlen(pattern) : NULL;
}

static double number(char *text, const char *key) { return atof(field(text, key)); }

static double *numbers(char *at, int *count) {
    double *values = malloc(strlen(at) * sizeof *values);
    int depth = *count = 0;
    do {
        if (strchr("[], ", *at)) depth += (*at == '[') - (*at == ']'), at++;
        else values[(*count)++] = strtod(at, &at);
    } while (depth);
    return values;
}

/* A by rows. Under --sparse the file has it in compressed columns. */
static double *matrix(char *at) {
    int count;
    if (*at == '[') return numbers(at, &count);
    double *start = numbers(field(at, "start"), &count), *index = numbers(field(at, "index"), &count);
    double *value = numbers(field(at, "value"), &count), *rows = calloc((size_t)m * n, sizeof *rows);
    FOR(j, n) for (int e = start[j]; e < start[j + 1]; e++) rows[(size_t)index[e] * n + j] = value[e];
    return rows;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

static double prox(double y, double weight) {
    double jump = pow(2 * weight * (1 - q), 1 / (2 - q)), t = fabs(y);
    if (t <= jump * (2 - q) / (2 - 2 * q)) return 0;
    FOR(i, 60) t = fabs(y) - weight * q * pow(t, q - 1); /* A contraction by q/2 or better. */
    return copysign(t, y);
}

/* F(x) and, unless g is NULL, the gradient g of the loss and the weights w of its Hessian. */
static double F(const double *x, double *g, double *w) {
    double value = 0;
    if (g) FOR(j, n) g[j] = 0;
    FOR(i, m) {
        double z = 0;
        FOR(j, n) z += A[i * n + j] * x[j];
        double wrong = 1 / (1 + exp(b[i] * z)), slope = logistic ? -b[i] * wrong : z - b[i];
        value += logistic ? fmax(-b[i] * z, 0) + log1p(exp(-fabs(z))) : slope * slope / 2;
        if (g) w[i] = logistic ? wrong * (1 - wrong) : 1;
        if (g) FOR(j, n) g[j] += A[i * n + j] * slope;
    }
    FOR(j, n) value += lam * pow(fabs(x[j]), q);
    return value;
}

static double omega(const double *x, double mu_bar) {
    double least = INFINITY;
    FOR(j, n) if (x[j]) least = fmin(least, fabs(x[j]));
    return mu_bar + lam * q * (q - 1) * pow(least, q - 2);
}

/* The least eigenvalue of H, which is overwritten. Reflections make H tridiagonal, and then
 * bisection finds the largest shift that leaves all its pivots positive. */
static double least_eigenvalue(int s, double *H) {
    double beside[s], p[s], low = 0, high = H[0];
    FOR(i, s) {
        double *v = H + i * s + i + 1, squares = 0, pv = 0;
        int rest = s - i - 1;
        FOR(j, rest) squares += v[j] * v[j];
        beside[i] = squares, low -= fabs(H[i * s + i]) + 2 * sqrt(squares);
        if (squares < 1e-290) continue;
        double half = squares + fabs(v[0]) * sqrt(squares);
        v[0] += copysign(sqrt(squares), v[0]);
        FOR(j, rest) p[j] = 0;
        FOR(j, rest) FOR(l, rest) p[l] += v[(j + 1) * s + l] * (v[j] / half);
        FOR(j, rest) pv += p[j] * v[j];
        FOR(j, rest) p[j] -= pv / (2 * half) * v[j];
        FOR(j, rest) FOR(l, rest) v[(j + 1) * s + l] -= p[j] * v[l] + v[j] * p[l];
    }
    FOR(round, 100) {
        double shift = (low + high) / 2, pivot = H[0] - shift;
        for (int i = 1; i < s && pivot > 0; i++) pivot = H[i * s + i] - shift - beside[i - 1] / pivot;
        if (pivot > 0) low = shift;
        else high = shift;
    }
    return low;
}

/* Solve Gd = v by elimination. G is overwritten, and v becomes d. */
static void solve(int s, double *G, double *v) {
    FOR(i, s) for (int j = i + 1; j < s; j++) {
        double ratio = G[i * s + j] / G[i * s + i];
        for (int l = j; l < s; l++) G[j * s + l] -= ratio * G[i * s + l];
        v[j] -= ratio * v[i];
    }
    for (int j = s - 1; j >= 0; j--) {
        for (int l = j + 1; l < s; l++) v[j] -= G[j * s + l] * v[l];
        v[j] /= G[j * s + j];
    }
}

static void newton_step(const double *x, const double *g, const double *w, double *next) {
    int S[n], s = 0;
    FOR(j, n) if (x[j]) S[s++] = j;
    /* (S4) */
    double r[s], d[s], *H = calloc(2 * s * s, sizeof *H), *G = H + s * s, squares = 0, slope = 0;
    FOR(i, m) {
        double row[s];
        FOR(j, s) row[j] = A[i * n + S[j]];
        FOR(j, s) if (row[j]) FOR(l, s) H[j * s + l] += w[i] * row[j] * row[l];
    }
    FOR(j, s) {
        double u = x[S[j]], pull = lam * q * pow(fabs(u), q) / u;
        r[j] = g[S[j]] + pull, d[j] = -r[j], squares += r[j] * r[j];
        H[j * s + j] -= (1 - q) * pull / u;
    }
    memcpy(G, H, sizeof *G * s * s);
    double zeta = fmax(0, -least_eigenvalue(s, H));
    FOR(j, s) G[j * s + j] += b1 * zeta + b2 * pow(sqrt(squares), sigma);
    solve(s, G, d);
    FOR(j, s) slope += r[j] * d[j];
    free(H);
    /* (S5) and (S6) */
    for (double alpha = 1, here = F(x, NULL, NULL); alpha > 0; alpha *= beta) {
        FOR(j, s) next[S[j]] = x[S[j]] + alpha * d[j];
        if (F(next, NULL, NULL) <= here + rho * alpha * slope) break;
    }
}

static void print_iterate(int k, const double *x, double mu) {
    double seconds = now() - started;
    printf("{\"k\": %d, \"seconds\": %.9f, \"mu\": %.17g, \"x\": [", k, seconds, mu);
    FOR(j, n) printf("%.17g%s", x[j], j < n - 1 ? ", " : "]}\n");
    started = now() - seconds;
}

static void run(char *P) {
    for (char *c = field(P, "trace_header") + 1; *c != '"'; c++) putchar(*c == '\\' ? *++c : *c);
    putchar('\n');
    logistic = !strncmp(field(P, "loss"), "\"logistic\"", 10);
    double *x = numbers(field(P, "x0"), &n);
    b = numbers(field(P, "b"), &m), A = matrix(field(P, "A"));
    lam = number(P, "lam"), q = number(P, "q"), tau = number(P, "tau"), rho = number(P, "rho");
    alpha_tilde = number(P, "alpha"), sigma = number(P, "sigma"), beta = number(P, "beta");
    b1 = number(P, "b1"), b2 = number(P, "b2");
    double mu_min = number(P, "mu_min"), mu_max = number(P, "mu_max"), constant = number(P, "mu");
    double steps = number(P, "steps"), epsilon = number(P, "epsilon"), mu = 1;
    double g[n], w[m], next[n], x_old[n], g_old[n];
    started = now();
    for (int k = 0;; k++) {
        /* (S1) */
        double here = F(x, g, w), sy = 0, ss = 0, mu_bar, gap;
        if (k) FOR(j, n) sy += (x[j] - x_old[j]) * (g[j] - g_old[j]), ss += pow(x[j] - x_old[j], 2);
        mu = constant ? constant : ss ? sy / ss : mu;
        mu = fmin(fmax(mu, mu_min), mu_max);
        print_iterate(k, x, mu);
        if (k == steps) return;
        for (mu_bar = mu;; mu_bar *= tau) {
            double squares = gap = 0;
            FOR(j, n) {
                next[j] = prox(x[j] - g[j] / mu_bar, lam / mu_bar);
                squares += pow(next[j] - x[j], 2), gap = fmax(gap, fabs(next[j] - x[j]));
            }
            if (F(next, NULL, NULL) <= here - alpha_tilde / 2 * squares) break;
        }
        /* (S2) */
        if (mu_bar * gap <= epsilon) {
            print_iterate(k + 1, x, mu);
            return;
        }
        /* (S3) */
        int same_signs = 1;
        FOR(j, n) same_signs &= (x[j] > 0) == (next[j] > 0) && (x[j] < 0) == (next[j] < 0);
        if (same_signs && omega(x, mu_bar) >= omega(next, mu_bar) / 2) newton_step(x, g, w, next);
        FOR(j, n) x_old[j] = x[j], g_old[j] = g[j], x[j] = next[j];
    }
}

static void run_prox(char *P) {
    puts("{\"format\": \"hpgsrn-prox-trace\", \"version\": 1}");
    while ((P = field(P, "y"))) {
        double y = atof(P), weight = number(P, "weight");
        q = number(P, "q");
        printf("{\"y\": %.17g, \"weight\": %.17g, \"q\": %.17g, \"prox\": %.17g}\n",
               y, weight, q, prox(y, weight));
    }
}

int main(int argc, char **argv) {
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (!file) return fputs("usage: port VECTOR.json > TRACE.jsonl\n", stderr), 2;
    fseek(file, 0, SEEK_END);
    long size = ftell(file);
    char *text = calloc(size + 1, 1);
    rewind(file);
    if (!fread(text, size, 1, file)) return 2;
    (field(text, "cases") ? run_prox : run)(text);
}
