/* M/M/1 and nothing else, as the practical limit of an event loop: two clocks, a ring of arrival
 * times and one sum. It answers requests as contender.py does. RATE comes from the compiler's -D. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>

#define RING 4096 /* at load 0.9 a line this long has probability 1e-187 */

static uint64_t state;

static double exponential(void) { /* SplitMix64, then inversion */
    uint64_t z = state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return -log((((z ^ z >> 31) >> 11) + 1) * 0x1p-53);
}

int main(void) {
    static double arrived[RING];
    double horizon;
    unsigned long seed;
    while (scanf("%lf %lu", &horizon, &seed) == 2) {
        clock_t start = clock();
        unsigned long in = 0, out = 0;
        state = seed;
        double arrival = exponential() / RATE, departure = INFINITY, total = 0;
        while (arrival <= horizon || departure <= horizon) {
            if (arrival < departure) {
                if (in == out) departure = arrival + exponential();
                arrived[in++ % RING] = arrival;
                arrival += exponential() * (1 / RATE);
            } else {
                total += departure - arrived[out++ % RING];
                departure = in == out ? INFINITY : departure + exponential();
            }
        }
        printf("%lu %.17g %.9f\n", out, out ? total / out : 0,
               (double)(clock() - start) / CLOCKS_PER_SEC);
        fflush(stdout);
    }
}
