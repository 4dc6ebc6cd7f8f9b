package io.cubeforest.ingest.files.spelling;

/** Undoes typography in numbers and dates. */
final class Glyphs {
    private static final int FULL_WIDTH_OFFSET = 0xfee0;

    private Glyphs() {}

    /** Returns trimmed text with ASCII for every digit, dash, space and apostrophe, and no direction marks. */
    static String plain(String text) {
        StringBuilder plain = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c >= 0xff01 && c <= 0xff5e) {
                plain.append((char) (c - FULL_WIDTH_OFFSET));
                continue;
            }
            switch (Character.getType(c)) {
                case Character.DECIMAL_DIGIT_NUMBER -> plain.append(Character.digit(c, 10));
                case Character.DASH_PUNCTUATION -> plain.append('-');
                case Character.SPACE_SEPARATOR -> plain.append(' ');
                case Character.FORMAT -> {}
                default -> plain.append(c == '−' ? '-' : c == '’' ? '\'' : c);
            }
        }
        return plain.toString().strip();
    }
}
