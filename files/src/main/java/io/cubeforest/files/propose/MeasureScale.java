package io.cubeforest.files.propose;

import java.util.List;

/** A measure's decimal places, and whether values have to be rounded to them. */
record MeasureScale(int digits, boolean rounds) {
    /** More places than this are taken for a quotient that was printed in full. */
    static final int EXACT_MAX = 9;

    /** Any number of this many digits fits 64 bits. */
    static final int LONG_DIGITS = 18;

    private static final int ROUNDED = 6;
    private static final int CENTS = 2;
    private static final int UNSEEN = 4;
    private static final double NOISE_DROPPED = 1e-6;

    /** Returns the least scale that holds every product of these columns, with room for cents if it is money. Unless the whole input was seen, numbers whose decimal places vary get room for more. */
    static MeasureScale of(List<ColumnProfile> factors, boolean isWhole) {
        int needed = 0;
        int wished = 0;
        int whole = 0;
        for (ColumnProfile factor : factors) {
            DigitCounts digits = factor.digits;
            needed += digits.neededScale;
            whole += digits.wholeMax;
            // A lone ".0" is how some programs print a whole number.
            int written = digits.writtenScale > 1 && digits.writtenScale <= EXACT_MAX ? digits.writtenScale : 0;
            boolean money = factor.hasCurrency
                    || (factor.words.isMoney()
                            && !factor.words.has(NameHints.QUANTITY)
                            && !factor.words.has(NameHints.PHYSICAL));
            boolean open = !isWhole && digits.neededScale > 0 && digits.writtenScaleMin < digits.writtenScale;
            wished += Math.max(Math.max(digits.neededScale, written), open ? UNSEEN : money ? CENTS : 0);
        }
        int scale = Math.max(0, Math.min(needed > EXACT_MAX ? ROUNDED : wished, LONG_DIGITS - whole));
        double noise = 0;
        for (ColumnProfile factor : factors) {
            noise += factor.digits.noise * Math.pow(10, scale + whole - factor.digits.wholeMax);
        }
        return new MeasureScale(scale, scale < needed || noise > NOISE_DROPPED / 2);
    }
}
