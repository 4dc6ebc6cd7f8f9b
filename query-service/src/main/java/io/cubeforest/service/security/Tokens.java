package io.cubeforest.service.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The bearer tokens that a server accepts. There may be several, so that one can be replaced without an outage. */
public final class Tokens {
    private static final int LENGTH_MIN = 16;
    private static final int LENGTH_MAX = 4096;
    private static final int COUNT_MAX = 64;
    private static final String SCHEME = "Bearer ";

    private final List<byte[]> accepted;

    private Tokens(List<byte[]> accepted) {
        this.accepted = accepted;
    }

    /** Reads one token a line. Errors name the {@code source}, and never a token. */
    public static Tokens parse(String text, String source) {
        List<String> tokens =
                text.lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
        if (tokens.isEmpty() || tokens.size() > COUNT_MAX) {
            throw CubeforestException.invalid(
                    "%s must hold from 1 to %d tokens, not %d".formatted(source, COUNT_MAX, tokens.size()));
        }
        for (String token : tokens) {
            if (token.length() < LENGTH_MIN
                    || token.length() > LENGTH_MAX
                    || token.chars().anyMatch(c -> c <= ' ' || c > '~')) {
                throw CubeforestException.invalid(
                        "a token in %s must be %d to %d ASCII characters without spaces; 'openssl rand -hex 32' makes one"
                                .formatted(source, LENGTH_MIN, LENGTH_MAX));
            }
        }
        return new Tokens(tokens.stream().map(token -> token.getBytes(UTF_8)).toList());
    }

    public static Tokens read(Path file) {
        // The path is left out of errors, as it may be a token given in the wrong place.
        return parse(SecretFile.read(file, "the token file"), "the token file");
    }

    /** Returns the token that this node shows to others. */
    String first() {
        return new String(accepted.get(0), UTF_8);
    }

    Scram scram() {
        return new Scram(
                accepted.stream().map(token -> new String(token, UTF_8)).toList());
    }

    /** Returns why a request with this {@code Authorization} header is refused, if it is. */
    Optional<String> refusal(@Nullable String authorization) {
        if (authorization == null || !authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
            return Optional.of("this server needs a bearer token");
        }
        byte[] given = authorization.substring(SCHEME.length()).strip().getBytes(UTF_8);
        boolean known = false;
        for (byte[] token : accepted) {
            known |= MessageDigest.isEqual(given, token); // Its time depends only on its first argument's length.
        }
        return known ? Optional.empty() : Optional.of("the bearer token is wrong");
    }
}
