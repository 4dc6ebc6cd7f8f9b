package io.cubeforest.service.types;

import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.TypeName;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The types that a value can have, each named as in {@code pg_type}.
 *
 * <p>Integers of every size and object identifiers are held as a Long. A {@code numeric} is a BigDecimal whose scale is
 * not negative, and the floats are Float and Double. Every kind of text is a String. Times are LocalDate, LocalTime,
 * LocalDateTime, Instant for {@code timestamptz}, and {@link Interval}, all in whole microseconds. An array has one
 * dimension and is a List, which may hold nulls.
 */
public enum SqlType {
    /** That of a string literal, a null or a parameter, until its use gives it one. */
    UNKNOWN(705, -2, Category.UNKNOWN, "unknown"),
    BOOL(16, 1, Category.BOOLEAN, "boolean"),
    INT2(21, 2, Category.NUMERIC, "smallint"),
    INT4(23, 4, Category.NUMERIC, "integer"),
    INT8(20, 8, Category.NUMERIC, "bigint"),
    NUMERIC(1700, -1, Category.NUMERIC, "numeric"),
    FLOAT4(700, 4, Category.NUMERIC, "real"),
    FLOAT8(701, 8, Category.NUMERIC, "double precision"),
    TEXT(25, -1, Category.STRING, "text"),
    VARCHAR(1043, -1, Category.STRING, "character varying"),
    BPCHAR(1042, -1, Category.STRING, "character"),
    NAME(19, 64, Category.STRING, "name"),
    CHAR(18, 1, Category.INTERNAL, "\"char\""),
    DATE(1082, 4, Category.DATETIME, "date"),
    TIME(1083, 8, Category.DATETIME, "time without time zone"),
    TIMESTAMP(1114, 8, Category.DATETIME, "timestamp without time zone"),
    TIMESTAMPTZ(1184, 8, Category.DATETIME, "timestamp with time zone"),
    INTERVAL(1186, 16, Category.TIMESPAN, "interval"),
    OID(26, 4, Category.NUMERIC, "oid"),
    REGCLASS(2205, 4, Category.NUMERIC, "regclass"),
    REGTYPE(2206, 4, Category.NUMERIC, "regtype"),
    REGPROC(24, 4, Category.NUMERIC, "regproc"),
    REGNAMESPACE(4089, 4, Category.NUMERIC, "regnamespace"),
    /** Held as its text, and only made by the catalog's functions. */
    JSON(114, -1, Category.USER, "json"),

    BOOL_ARRAY(1000, BOOL),
    INT2_ARRAY(1005, INT2),
    INT4_ARRAY(1007, INT4),
    INT8_ARRAY(1016, INT8),
    NUMERIC_ARRAY(1231, NUMERIC),
    FLOAT4_ARRAY(1021, FLOAT4),
    FLOAT8_ARRAY(1022, FLOAT8),
    TEXT_ARRAY(1009, TEXT),
    VARCHAR_ARRAY(1015, VARCHAR),
    BPCHAR_ARRAY(1014, BPCHAR),
    NAME_ARRAY(1003, NAME),
    CHAR_ARRAY(1002, CHAR),
    DATE_ARRAY(1182, DATE),
    TIME_ARRAY(1183, TIME),
    TIMESTAMP_ARRAY(1115, TIMESTAMP),
    TIMESTAMPTZ_ARRAY(1185, TIMESTAMPTZ),
    INTERVAL_ARRAY(1187, INTERVAL),
    OID_ARRAY(1028, OID),
    REGCLASS_ARRAY(2210, REGCLASS),
    REGTYPE_ARRAY(2211, REGTYPE),

    /** In a signature: any type, whatever the other arguments have. */
    ANY(2276, 4, Category.PSEUDO, "\"any\""),
    /** In a signature: the common type of all such arguments, and of the elements of those that are ANYARRAY. */
    ANYELEMENT(2283, 4, Category.PSEUDO, "anyelement"),
    ANYARRAY(2277, -1, Category.PSEUDO, "anyarray"),
    /** In a signature: any type but an array. */
    ANYNONARRAY(2776, 4, Category.PSEUDO, "anynonarray");

    /** The groups within which overloads are chosen, each with its letter in {@code pg_type}. */
    public enum Category {
        ARRAY('A'),
        BOOLEAN('B'),
        DATETIME('D'),
        NUMERIC('N'),
        PSEUDO('P'),
        STRING('S'),
        TIMESPAN('T'),
        USER('U'),
        UNKNOWN('X'),
        INTERNAL('Z');

        private final char letter;

        Category(char letter) {
            this.letter = letter;
        }

        public char letter() {
            return letter;
        }
    }

    private final int oid;
    private final int length;
    private final Category category;
    private final String sqlName;
    private final @Nullable SqlType element;

    SqlType(int oid, int length, Category category, String sqlName) {
        this.oid = oid;
        this.length = length;
        this.category = category;
        this.sqlName = sqlName;
        this.element = null;
    }

    SqlType(int oid, SqlType element) {
        this.oid = oid;
        this.length = -1;
        this.category = Category.ARRAY;
        this.sqlName = element.sqlName + "[]";
        this.element = element;
    }

    public static Optional<SqlType> ofOid(long oid) {
        return Arrays.stream(values()).filter(type -> type.oid == oid).findFirst();
    }

    /** Returns the type that a cast names, without its modifiers. */
    public static SqlType of(TypeName name) {
        for (SqlType type : values()) {
            if (type.category != Category.PSEUDO && type.typeName().equals(name.name())) {
                return name.array() ? type.array() : type;
            }
        }
        throw SqlState.UNDEFINED_OBJECT.error(name.at(), "type \"" + name.name() + "\" is not supported");
    }

    /** Returns the type of a literal's value in the syntax tree. */
    public static SqlType ofLiteral(@Nullable Object value) {
        if (value instanceof Long whole) {
            return whole == whole.intValue() ? INT4 : INT8;
        }
        return value instanceof BigDecimal ? NUMERIC : value instanceof Boolean ? BOOL : UNKNOWN;
    }

    public int oid() {
        return oid;
    }

    /** Returns the bytes that PostgreSQL stores it in, or a negative number if that varies. */
    public int length() {
        return length;
    }

    public Category category() {
        return category;
    }

    /** Returns its name in {@code pg_type}, such as {@code int4} or {@code _text}. */
    public String typeName() {
        return element == null ? name().toLowerCase(Locale.ROOT) : "_" + element.typeName();
    }

    /** Returns its name in messages, such as {@code integer} or {@code text[]}. */
    public String sqlName() {
        return sqlName;
    }

    /** Tells whether it wins over the others of its category when an overload is chosen. */
    public boolean isPreferred() {
        return this == BOOL || this == FLOAT8 || this == OID || this == TEXT || this == TIMESTAMPTZ || this == INTERVAL;
    }

    public boolean isInteger() {
        return this == INT2 || this == INT4 || this == INT8;
    }

    /** Tells whether it is an identifier that is written as its object's name, as {@code regclass} is. */
    public boolean isObjectName() {
        return this == REGCLASS || this == REGTYPE || this == REGPROC || this == REGNAMESPACE;
    }

    public boolean isArray() {
        return element != null;
    }

    public SqlType element() {
        if (element == null) {
            throw SqlState.DATATYPE_MISMATCH.error("an array is needed here, not " + sqlName);
        }
        return element;
    }

    public SqlType array() {
        for (SqlType type : values()) {
            if (type.element == this) {
                return type;
            }
        }
        throw SqlState.FEATURE_NOT_SUPPORTED.error("arrays of " + sqlName + " are not supported");
    }
}
