# The map of each area's most probable class. A class is the same in every period.

plot_classes <- function(fit, map) {
  classes <- class_probabilities(fit)
  polygons <- area_polygons(fit, map)
  groups <- clustered_term(fit)$classes$groups
  shapes <- sf::st_sf(
    area = classes$area, value = factor(classes$class, seq_len(groups)),
    geometry = polygons
  )
  colours <- grDevices::colorRampPalette(c("#2166AC", "#EDEDED", "#B2182B"))(groups)
  choropleth(shapes) +
    ggplot2::scale_fill_manual(
      name = "Most probable\nclass", values = colours, drop = FALSE,
      guide = ggplot2::guide_legend(reverse = TRUE)
    ) +
    ggplot2::labs(caption = "A higher class has a higher intercept.")
}
