package io.cubeforest.formats.value;

/** Undoes typography in numbers and dates. */
final class TextNormalizer {
    private static final int FULL_WIDTH_OFFSET = 0xfee0;

    private TextNormalizer() {}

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
        return unguarded(plain.toString().strip());
    }

    /** Exports write {@code '-4} or {@code ="-4"} to keep a spreadsheet from taking a cell for a formula. */
    private static String unguarded(String text) {
        if (text.length() > 3 && text.startsWith("=\"") && text.endsWith("\"")) {
            return text.substring(2, text.length() - 1);
        }
        return text.startsWith("'") ? text.substring(1) : text;
    }
}
