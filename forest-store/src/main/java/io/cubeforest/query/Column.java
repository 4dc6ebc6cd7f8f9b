package io.cubeforest.query;

/**
 * One column of a result. Any of its values may be null.
 *
 * @param scale the digits after the decimal point of a {@link Type#DECIMAL}, and 0 for any other type
 */
public record Column(String name, Type type, int scale) {
    /** The class of the values: {@link String}, {@link Long} or {@link java.math.BigDecimal}. */
    public enum Type {
        TEXT,
        INTEGER,
        DECIMAL
    }

    public static Column text(String name) {
        return new Column(name, Type.TEXT, 0);
    }

    public static Column integer(String name) {
        return new Column(name, Type.INTEGER, 0);
    }
}
