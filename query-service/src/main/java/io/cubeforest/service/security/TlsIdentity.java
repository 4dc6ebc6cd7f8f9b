package io.cubeforest.service.security;

import io.cubeforest.error.CubeforestException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;

/** A server's certificate chain and key. What would fail every handshake is refused on reading, with its cause. */
public final class TlsIdentity {
    private final KeyManager[] keys;
    private final SSLContext context;

    private TlsIdentity(List<X509Certificate> chain, PrivateKey key) throws GeneralSecurityException, IOException {
        char[] noPassword = {};
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, noPassword);
        store.setKeyEntry("server", key, noPassword, chain.toArray(X509Certificate[]::new));
        KeyManagerFactory factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        factory.init(store, noPassword);
        this.keys = factory.getKeyManagers();
        this.context = SSLContext.getInstance("TLS");
        context.init(keys, null, null);
    }

    /** Reads PEM files: the chain, server first, and an RSA or EC key in PKCS #8, PKCS #1 or SEC 1. */
    public static TlsIdentity read(Path certificateFile, Path keyFile) {
        try {
            List<X509Certificate> chain = chain(certificateFile);
            PrivateKey key = key(keyFile);
            if (!arePair(key, chain.get(0).getPublicKey())) {
                throw CubeforestException.invalid(
                        "%s is not the key of the first certificate in %s".formatted(keyFile, certificateFile));
            }
            Instant end = chain.get(0).getNotAfter().toInstant();
            if (end.isBefore(Instant.now())) {
                throw CubeforestException.invalid(
                        "the certificate in %s expired at %s".formatted(certificateFile, end));
            }
            return new TlsIdentity(chain, key);
        } catch (GeneralSecurityException | IOException e) {
            throw CubeforestException.invalid(
                    "cannot use %s and %s for TLS: %s".formatted(certificateFile, keyFile, e.getMessage()));
        }
    }

    KeyManager[] keys() {
        return keys;
    }

    SSLContext context() {
        return context;
    }

    private static List<X509Certificate> chain(Path file) throws GeneralSecurityException {
        List<X509Certificate> chain = new ArrayList<>();
        for (Object block : blocks(file)) {
            if (block instanceof X509CertificateHolder certificate) {
                chain.add(new JcaX509CertificateConverter().getCertificate(certificate));
            }
        }
        if (chain.isEmpty()) {
            throw CubeforestException.invalid(file + " holds no PEM certificate");
        }
        return chain;
    }

    private static PrivateKey key(Path file) throws IOException {
        for (Object block : blocks(file)) {
            if (block instanceof PEMEncryptedKeyPair || block instanceof PKCS8EncryptedPrivateKeyInfo) {
                throw CubeforestException.invalid(
                        "the key in " + file + " has a passphrase; 'openssl pkey' writes a copy without one");
            }
            if ((block instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : block) instanceof PrivateKeyInfo key) {
                return new JcaPEMKeyConverter()
                        .setAlgorithmMapping(X9ObjectIdentifiers.id_ecPublicKey, "EC")
                        .getPrivateKey(key);
            }
        }
        throw CubeforestException.invalid(file + " holds no PEM private key");
    }

    private static List<Object> blocks(Path file) {
        String text = SecretFile.read(file, file.toString());
        List<Object> blocks = new ArrayList<>();
        try (PEMParser parser = new PEMParser(new StringReader(text))) {
            for (Object block = parser.readObject(); block != null; block = parser.readObject()) {
                blocks.add(block);
            }
        } catch (IOException | IllegalArgumentException | IllegalStateException e) {
            throw CubeforestException.invalid(file + " is not well-formed PEM");
        }
        return blocks;
    }

    private static boolean arePair(PrivateKey key, PublicKey certified) throws GeneralSecurityException {
        Signature signature = Signature.getInstance(
                switch (key.getAlgorithm()) {
                    case "RSA" -> "SHA256withRSA";
                    case "EC" -> "SHA256withECDSA";
                    default -> throw new InvalidKeyException("the key must be RSA or EC, not " + key.getAlgorithm());
                });
        signature.initSign(key);
        byte[] signed = signature.sign();
        try {
            signature.initVerify(certified);
            return signature.verify(signed);
        } catch (InvalidKeyException | SignatureException otherKindOrSize) {
            return false;
        }
    }
}
