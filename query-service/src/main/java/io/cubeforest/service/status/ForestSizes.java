package io.cubeforest.service.status;

import io.cubeforest.template.Template;
import java.util.List;

/**
 * A template and what is stored for it.
 *
 * @param nodes a size for each of the template's nodes, in its order
 */
public record ForestSizes(Template template, List<Size> nodes) {
    /** An entry that is in several segments or shards counts once for each. */
    public record Size(long entries, long bytes) {}

    public ForestSizes {
        nodes = List.copyOf(nodes);
    }
}
