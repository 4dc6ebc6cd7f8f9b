package io.cubeforest.formats.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.UUID;

/** The paths of a registry's REST API. */
final class RegistryPaths {
    static final String SUBJECTS = "/subjects";

    private RegistryPaths() {}

    static String id(int id) {
        return "/schemas/ids/" + id;
    }

    static String id(int id, String subject) {
        return id(id) + "?subject=" + encode(subject);
    }

    static String versionsOf(int id, String subject) {
        return id(id) + "/versions?deleted=true&subject=" + encode(subject);
    }

    static String guid(UUID guid) {
        return "/schemas/guids/" + guid;
    }

    static String subject(String subject) {
        return SUBJECTS + "/" + encode(subject);
    }

    static String versions(String subject) {
        return subject(subject) + "/versions";
    }

    static String latest(String subject) {
        return versions(subject) + "/latest";
    }

    private static String encode(String subject) {
        return URLEncoder.encode(subject, UTF_8).replace("+", "%20");
    }
}
