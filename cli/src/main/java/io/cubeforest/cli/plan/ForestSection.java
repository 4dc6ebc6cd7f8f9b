package io.cubeforest.cli.plan;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/** Replaces the {@code forest} section of a cube file, and leaves the rest as its author wrote it. */
final class ForestSection {
    private ForestSection() {}

    /** Gives the file the forest of {@code planned}, atomically. If that cannot be done safely, changes nothing. */
    static void write(Path file, Cube planned) {
        try {
            Path real = file.toRealPath();
            String edited = replace(Files.readString(real), CubeFile.format(planned.forest()));
            if (!readsAs(edited, planned)) {
                throw unsafe(file);
            }
            Path pending = Files.createTempFile(real.getParent(), "." + real.getFileName(), ".tmp");
            try {
                Files.copy(real, pending, StandardCopyOption.COPY_ATTRIBUTES, StandardCopyOption.REPLACE_EXISTING);
                Files.writeString(pending, edited, StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.SYNC);
                Files.move(pending, real, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(pending);
            }
        } catch (CharacterCodingException e) {
            throw unsafe(file);
        } catch (IOException e) {
            throw new CubeforestException(CubeforestException.Kind.IO, "cannot write " + file + ": " + e, e);
        }
    }

    private static String replace(String yaml, String section) {
        String mark = yaml.startsWith("\uFEFF") ? "\uFEFF" : "";
        List<String> lines =
                new ArrayList<>(yaml.substring(mark.length()).lines().toList());
        int start = 0;
        while (start < lines.size() && !lines.get(start).matches("[\"']?forest[\"']? *:.*")) {
            start++;
        }
        // Blank lines and comments before the next key belong to that key.
        int end = Math.min(start + 1, lines.size());
        for (int line = end; line < lines.size() && !lines.get(line).matches("[^\\s#}].*"); line++) {
            end = lines.get(line).isBlank() || lines.get(line).startsWith("#") ? end : line + 1;
        }
        lines.subList(start, end).clear();
        lines.addAll(start, section.lines().toList());
        String lineEnd = yaml.contains("\r\n") ? "\r\n" : "\n";
        return mark + String.join(lineEnd, lines) + lineEnd;
    }

    private static boolean readsAs(String yaml, Cube cube) {
        try {
            return CubeFile.format(CubeFile.parse(yaml, "")).equals(CubeFile.format(cube));
        } catch (CubeforestException e) {
            return false;
        }
    }

    private static CubeforestException unsafe(Path file) {
        return CubeforestException.invalid("--write edits only UTF-8 files with one top-level key to a line, so " + file
                + " is unchanged; paste in the output of --format yaml");
    }
}
