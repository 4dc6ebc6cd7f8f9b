package io.cubeforest.store;

import io.cubeforest.internal.commit.Manifest;
import io.cubeforest.internal.commit.MappedReadGuard;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentName;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One manifest with its segments mapped, for as long as anyone holds a reference. */
final class SegmentSet {
    private final Manifest manifest;
    private final Forest forest;
    private final MappedReadGuard reads;
    private final AtomicInteger references = new AtomicInteger(1);

    private SegmentSet(Manifest manifest, Forest forest) {
        this.manifest = manifest;
        this.forest = forest;
        this.reads = new MappedReadGuard(forest.segments());
    }

    /** Opens a manifest, sharing the cube and segments that it has in common with an earlier version. */
    static SegmentSet open(Disk disk, Manifest manifest, @Nullable SegmentSet earlier) throws IOException {
        Template template;
        List<Segment> mapped = List.of();
        if (earlier != null && earlier.manifest.cubeFile().equals(manifest.cubeFile())) {
            template = earlier.forest.template();
            mapped = earlier.forest.segments();
        } else {
            template = GenerationWriter.template(manifest.cube());
        }
        List<Segment> segments = new ArrayList<>();
        try {
            for (SegmentName name : manifest.segments()) {
                Segment shared = mapped.stream()
                        .filter(segment -> segment.name().equals(name))
                        .findFirst()
                        .orElse(null);
                segments.add(shared != null ? shared.retain() : Segment.open(disk, name, template));
            }
            return new SegmentSet(
                    manifest,
                    new Forest(template, segments, manifest.retention().cutoff(template.cube())));
        } catch (IOException | RuntimeException e) {
            segments.forEach(Segment::release);
            throw e;
        }
    }

    Manifest manifest() {
        return manifest;
    }

    Forest forest() {
        return forest;
    }

    MappedReadGuard reads() {
        return reads;
    }

    /** Adds a reference, unless the last one has gone. */
    boolean tryRetain() {
        return references.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
    }

    void release() {
        if (references.decrementAndGet() == 0) {
            forest.segments().forEach(Segment::release);
        }
    }
}
