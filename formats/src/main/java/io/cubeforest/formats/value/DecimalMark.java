package io.cubeforest.formats.value;

/** What stands between a number's whole part and its fraction. The other one may stand between thousands. */
public enum DecimalMark {
    POINT('.', ','),
    COMMA(',', '.');

    final char mark;
    final char other;

    DecimalMark(char mark, char other) {
        this.mark = mark;
        this.other = other;
    }

    public char sign() {
        return mark;
    }

    public DecimalMark opposite() {
        return this == POINT ? COMMA : POINT;
    }
}
