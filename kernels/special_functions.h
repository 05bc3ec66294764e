/* Circular functions and error functions. Only functions.h includes this, once for each type. */

/* A polynomial's next eight coefficients, from the lowest, below those that make `higher`. */
INLINE REAL OP(eight_more)(REAL r, REAL higher, double c0, double c1, double c2, double c3,
                           double c4, double c5, double c6, double c7) {
    return OP(degree_seven)(r, c0, c1, c2, c3, c4, c5, c6, c7) +
           (r * r * (r * r)) * (r * r * (r * r)) * higher;
}

/* By Taylor's series where exp(x) - 1 would cancel. */
LARGE REAL OP(expm1)(REAL x) {
    REAL series = OP(of)(1);
    for (int k = 18; k > 2; k--)
        series = 1.0 + series * (x / (double)k);
    const REAL near = OP(with_sign_of)(OP(abs)(x + x * (0.5 * x) * series), x);
    return OP(select)(OP(less)(OP(abs)(x), OP(of)(0.7)), near, OP(exp)(x) - 1.0);
}

/* sin(x + quarters pi / 2). With x = k pi / 2 + r, that is a sine or a cosine of r. Pi is taken to
 * 159 bits, which is enough up to 2^50. */
LARGE REAL OP(turned_sine)(REAL x, double quarters) {
    const REAL k = OP(floor)(x * 0x1.45f306dc9c883p-1 + 0.5);
    const REAL first = OP(of)(0x1.921fb54442d18p+0);
    const REAL second = OP(of)(0x1.1a62633145c07p-54);
    const REAL rough = (x - k * first) - OP(product_error)(k, first);
    const REAL r = rough - k * second;
    const REAL low = OP(sum_error)(rough, -(k * second)) - OP(product_error)(k, second) +
                     k * 0x1.f1976b7ed8fbcp-110;
    const REAL z = r * r;
    const REAL sine_rest = OP(eight_more)(
        z, OP(of)(-1.0 / 121645100408832000.0), -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880,
        -1.0 / 39916800, 1.0 / 6227020800.0, -1.0 / 1307674368000.0, 1.0 / 355687428096000.0);
    const REAL cosine_rest =
        OP(degree_seven)(z, 1.0 / 24, -1.0 / 720, 1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600,
                         -1.0 / 87178291200.0, 1.0 / 20922789888000.0, -1.0 / 6402373705728000.0);
    const REAL sine = r + (r * z * sine_rest + low * (1.0 - 0.5 * z));
    const REAL cosine = 1.0 - (0.5 * z - (z * z * cosine_rest - r * low));
    const REAL quarter = (k + quarters) - 4.0 * OP(floor)((k + quarters) * 0.25);
    const MASK is_even = OP(equal)(OP(floor)(quarter * 0.5) * 2.0, quarter);
    const REAL size = OP(select)(is_even, sine, cosine);
    return OP(select)(OP(less)(quarter, OP(of)(2)), size, -size);
}

INLINE REAL OP(sin)(REAL x) {
    return OP(select)(OP(equal)(x, OP(of)(0)), x, OP(turned_sine)(x, 0));
}

INLINE REAL OP(cos)(REAL x) {
    return OP(turned_sine)(x, 1);
}

/* It is 0, pi / 4 or pi / 2, and the arctangent of an r up to sqrt(2) - 1. The polynomial is a
 * Chebyshev fit, made with mpmath. */
LARGE REAL OP(arctan)(REAL x) {
    const REAL size = OP(abs)(x);
    const MASK is_low = OP(less)(size, OP(of)(0.41421356));
    const MASK is_high = OP(less)(OP(of)(2.41421356), size);
    const REAL r =
        OP(select)(is_low, size, OP(select)(is_high, -1.0 / size, (size - 1.0) / (size + 1.0)));
    const REAL share = OP(select)(is_low, OP(of)(0), OP(select)(is_high, OP(of)(1), OP(of)(0.5)));
    const REAL z = r * r;
    const REAL rest = OP(eight_more)(
        z,
        OP(degree_seven)(z, -0.052304374642516874, 0.045515165635903104, -0.0345685906686069,
                         0.01628357235648259, 0, 0, 0, 0),
        -0.3333333333333333, 0.19999999999999804, -0.14285714285659748, 0.11111111105147764,
        -0.09090908753118594, 0.07692296363979952, -0.066664246872465, 0.05878926715756726);
    const REAL small = r + (r * z * rest + share * 0x1.1a62633145c07p-54);
    return OP(with_sign_of)(OP(abs)(share * 0x1.921fb54442d18p+0 + small), x);
}

/* For x from 1/2. It is exp(-x^2) / (1 + 2x), times a Chebyshev fit in (x - 4) / (x + 4). */
LARGE REAL OP(error_tail)(REAL given) {
    const REAL x = OP(lesser)(OP(of)(27.5), given);
    const REAL r = (x - 4.0) / (x + 4.0);
    const REAL high =
        OP(degree_seven)(r, 2.9184492945319935e-07, -8.255559194026875e-07, 7.714874821290354e-08,
                         1.1058750318455906e-07, -1.9738876682068254e-08, -1.4724671639621864e-08,
                         2.4101819563705206e-09, 1.5280712453263535e-09);
    const REAL middle =
        OP(eight_more)(r, high, -0.01619773406479238, 0.005031969984787248, -0.0007577732313363697,
                       -0.0001992567293389318, 0.0001506213839767546, -2.439911971219041e-05,
                       -1.1221081051466835e-05, 5.709631551671701e-06);
    const REAL fit = OP(eight_more)(r, middle, 1.2329951186255526, -0.1396211168405625,
                                    0.015379652102620016, 0.06809705425469169, -0.10103906603632293,
                                    0.0937328349983904, -0.06633036581171652, 0.037167515536750385);
    return fit / (1.0 + 2.0 * x) * OP(long_exp)(-(x * x), -OP(product_error)(x, x));
}

/* For |x| up to 1/2, by Taylor's series. */
LARGE REAL OP(error_centre)(REAL x) {
    REAL series = OP(of)(0);
    for (int k = 13; k > 0; k--)
        series = -(x * x) / (double)k * (1.0 / (double)(2 * k + 1) + series);
    return 0x1.20dd750429b6dp+0 * (x + x * series);
}

INLINE REAL OP(erf)(REAL x) {
    const REAL size = OP(abs)(x);
    return OP(with_sign_of)(
        OP(select)(OP(less)(size, OP(of)(0.5)), OP(error_centre)(size), 1.0 - OP(error_tail)(size)),
        x);
}

INLINE REAL OP(erfc)(REAL x) {
    const REAL tail = OP(error_tail)(OP(abs)(x));
    return OP(select)(OP(less)(OP(abs)(x), OP(of)(0.5)), 1.0 - OP(error_centre)(x),
                      OP(select)(OP(less)(x, OP(of)(0)), 2.0 - tail, tail));
}
