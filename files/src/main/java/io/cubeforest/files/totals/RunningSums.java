package io.cubeforest.files.totals;

/** Each amount column's sum over the rows so far, and what it was before each of the latest rows. */
final class RunningSums {
    /** The most rows of a total that does not start where the one before it ended. */
    static final int WINDOW_ROWS = 4096;

    private final long[][] before;
    private final long[] sums;
    private final long[] divisors;
    private int rows;

    RunningSums(int columns) {
        this.before = new long[columns][WINDOW_ROWS];
        this.sums = new long[columns];
        this.divisors = new long[columns];
    }

    void add(long[] amounts) {
        for (int column = 0; column < sums.length; column++) {
            before[column][rows & (WINDOW_ROWS - 1)] = sums[column];
            sums[column] += amounts[column];
            if (divisors[column] == 0 || amounts[column] % divisors[column] != 0) {
                divisors[column] = commonDivisor(divisors[column], amounts[column]);
            }
        }
        rows++;
    }

    private static long commonDivisor(long one, long other) {
        return other == 0 ? Math.abs(one) : commonDivisor(other, one % other);
    }

    int rows() {
        return rows;
    }

    long sum(int column) {
        return sums[column];
    }

    long[] snapshot() {
        return sums.clone();
    }

    /** Returns the sum of the last rows, of which there are at most {@link #WINDOW_ROWS}. */
    long sumOfLast(int column, int count) {
        return sums[column] - before[column][(rows - count) & (WINDOW_ROWS - 1)];
    }

    /** Returns the bits of chance in hitting an amount: 10 + 20 = 30 says little, and 9.00 + 6.25 = 15.25 more. */
    double surprise(int column, long amount) {
        return Math.log(Math.max(1, Math.abs((double) amount) / Math.max(1, divisors[column]))) / Math.log(2);
    }
}
