package io.cubeforest.service.types;

import java.math.BigInteger;

/** PostgreSQL's interval, whose three parts are kept apart because months and days differ in length. */
public record Interval(int months, int days, long micros) implements Comparable<Interval> {
    public static final Interval ZERO = new Interval(0, 0, 0);
    public static final long SECOND = 1_000_000;
    public static final long MINUTE = 60 * SECOND;
    public static final long HOUR = 60 * MINUTE;
    public static final long DAY = 24 * HOUR;
    public static final int DAYS_PER_MONTH = 30;

    public Interval plus(Interval other) {
        return new Interval(
                Math.addExact(months, other.months),
                Math.addExact(days, other.days),
                Math.addExact(micros, other.micros));
    }

    public Interval times(long factor) {
        return new Interval(
                Math.toIntExact(Math.multiplyExact(factor, months)),
                Math.toIntExact(Math.multiplyExact(factor, days)),
                Math.multiplyExact(factor, micros));
    }

    public Interval negated() {
        return new Interval(Math.negateExact(months), Math.negateExact(days), Math.negateExact(micros));
    }

    /** Returns the microseconds by which intervals are compared, in which a month has 30 days. */
    public BigInteger span() {
        return BigInteger.valueOf((long) months * DAYS_PER_MONTH + days)
                .multiply(BigInteger.valueOf(DAY))
                .add(BigInteger.valueOf(micros));
    }

    @Override
    public int compareTo(Interval other) {
        return span().compareTo(other.span());
    }
}
