package io.cubeforest.service.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import com.google.common.io.BaseEncoding;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/**
 * The server's side of SCRAM-SHA-256 (RFC 5802 and 7677), without channel binding. Every token is a password of every
 * user. They share one salt, since the salt is sent before the client shows which it has.
 */
public final class Scram {
    public static final String MECHANISM = "SCRAM-SHA-256";

    private static final int ITERATIONS = 4096;
    private static final int KEY_BYTES = 32;
    private static final BaseEncoding BASE64 = BaseEncoding.base64();
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final Pattern CLIENT_FIRST = Pattern.compile("([ny],,)(n=[^,]*,r=([!-+\\--~]+)(?:,.*)?)");
    private static final Pattern CLIENT_FINAL = Pattern.compile("(.*),p=([A-Za-z0-9+/]{43}=)");

    private final byte[] salt = random();
    private final List<Verifier> verifiers;

    Scram(List<String> passwords) {
        this.verifiers = passwords.stream()
                .map(password -> new Verifier(salted(password)))
                .toList();
    }

    /** Starts an exchange, unless the client's first message is malformed. */
    public Optional<Exchange> begin(String clientFirst) {
        Matcher parts = CLIENT_FIRST.matcher(clientFirst);
        return parts.matches()
                ? Optional.of(new Exchange(parts.group(1), parts.group(2), parts.group(3)))
                : Optional.empty();
    }

    /** One client's attempt. */
    public final class Exchange {
        private final String clientFirst;
        private final String serverFirst;
        private final String echo;

        private Exchange(String header, String clientFirst, String clientNonce) {
            String nonce = clientNonce + BASE64.encode(random());
            this.clientFirst = clientFirst;
            this.serverFirst = "r=" + nonce + ",s=" + BASE64.encode(salt) + ",i=" + ITERATIONS;
            this.echo = "c=" + BASE64.encode(header.getBytes(UTF_8)) + ",r=" + nonce + ",";
        }

        public String serverFirst() {
            return serverFirst;
        }

        /** Returns the server's last message, if the client's proves that it has a token. */
        public Optional<String> finish(String clientFinal) {
            Matcher parts = CLIENT_FINAL.matcher(clientFinal);
            if (!parts.matches() || !clientFinal.startsWith(echo)) {
                return Optional.empty();
            }
            byte[] signed = (clientFirst + "," + serverFirst + "," + parts.group(1)).getBytes(UTF_8);
            byte[] proof = BASE64.decode(parts.group(2));
            return verifiers.stream()
                    .filter(verifier -> verifier.accepts(proof, signed))
                    .findFirst()
                    .map(verifier -> "v=" + BASE64.encode(hmac(verifier.serverKey, signed)));
        }
    }

    private static final class Verifier {
        private final byte[] storedKey;
        private final byte[] serverKey;

        Verifier(byte[] saltedPassword) {
            this.storedKey = sha256(hmac(saltedPassword, "Client Key".getBytes(UTF_8)));
            this.serverKey = hmac(saltedPassword, "Server Key".getBytes(UTF_8));
        }

        boolean accepts(byte[] proof, byte[] signed) {
            byte[] clientKey = hmac(storedKey, signed);
            for (int i = 0; i < KEY_BYTES; i++) {
                clientKey[i] ^= proof[i];
            }
            return MessageDigest.isEqual(sha256(clientKey), storedKey);
        }
    }

    /** Tokens are printable ASCII, which SASLprep leaves as it is. */
    private byte[] salted(String password) {
        try {
            return SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
                    .generateSecret(new PBEKeySpec(password.toCharArray(), salt, ITERATIONS, KEY_BYTES * Byte.SIZE))
                    .getEncoded();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java has no PBKDF2", e);
        }
    }

    private static byte[] hmac(byte[] key, byte[] message) {
        return Hashing.hmacSha256(key).hashBytes(message).asBytes();
    }

    private static byte[] sha256(byte[] message) {
        return Hashing.sha256().hashBytes(message).asBytes();
    }

    private static byte[] random() {
        byte[] bytes = new byte[18];
        RANDOM.nextBytes(bytes);
        return bytes;
    }
}
