package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import io.cubeforest.error.CubeforestException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/**
 * Refuses text that Java could not decode in the locale's character set. It has replaced such bytes before
 * {@code main} runs, so a literal would match nothing and a path would name another file.
 */
final class LocaleCheck {
    private static final String REPLACEMENT = "\uFFFD";

    private LocaleCheck() {}

    static void requireDecoded(String[] args, Map<String, String> environment) {
        String charset = System.getProperty("sun.jnu.encoding", UTF_8.name());
        boolean unicode = charset.equals(UTF_8.name());
        for (int i = 0; i < args.length; i++) {
            // In UTF-8 the character may have been typed, to find members that a producer has garbled.
            if (args[i].contains(REPLACEMENT) && (!unicode || hasMalformedArguments())) {
                throw refusal("argument " + (i + 1), charset);
            }
        }
        environment.forEach((name, value) -> {
            if (name.startsWith("CUBEFOREST_") && value.contains(REPLACEMENT)) {
                throw refusal("the variable " + name, charset);
            }
        });
        if (!unicode && System.getProperty("user.dir", "").contains(REPLACEMENT)) {
            throw refusal("the working directory's name", charset);
        }
    }

    private static boolean hasMalformedArguments() {
        try {
            return !Utf8.isWellFormed(Files.readAllBytes(Path.of("/proc/self/cmdline")));
        } catch (IOException onlyLinuxTells) {
            return false;
        }
    }

    private static CubeforestException refusal(String what, String charset) {
        return CubeforestException.invalid(
                ("%s is not text in %s, the character set of Java's locale; set LC_ALL to a locale that 'locale -a'"
                                + " lists and that has the text's encoding, as in LC_ALL=C.UTF-8")
                        .formatted(what, charset));
    }
}
