//! The `camera`, `display` and `light` tables.

use glam::DVec3;

use super::reader::{Reader, Result};
use super::tree::Node;
use super::writer::Writer;
use crate::scene::{Camera, Display, Keyword, Light, Section};

const POSITIVE: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

impl Reader<'_> {
    pub fn camera(&self, table: &Node) -> Result<Camera> {
        let known =
            ["azimuth", "elevation", "projection", "target", "distance", "zoom", "fov", "up"];
        self.keys(table, "the camera", &known)?;
        let usual = Camera::default();
        Ok(Camera {
            azimuth: self.optional(table, "azimuth", Self::number)?,
            elevation: self.bounded(table, "elevation", -90.0..=90.0)?,
            projection: self.optional(table, "projection", Self::keyword)?,
            target: self.optional(table, "target", Self::point)?,
            distance: self.bounded(table, "distance", POSITIVE)?,
            zoom: self.bounded(table, "zoom", 1e-3..=1e6)?.unwrap_or(usual.zoom),
            fov: self.bounded(table, "fov", 1.0..=120.0)?.unwrap_or(usual.fov),
            up: self.optional(table, "up", Self::keyword)?.unwrap_or(usual.up),
        })
    }

    pub fn display(&self, table: &Node) -> Result<Display> {
        let known = [
            "mode",
            "net",
            "knots",
            "wireframe",
            "ghost",
            "comb",
            "paths",
            "features",
            "edges",
            "section",
            "background",
            "line_width",
            "curvature_range",
            "density",
            "studio",
            "pull_direction",
            "draft_angle",
        ];
        self.keys(table, "the display settings", &known)?;
        let usual = Display::default();
        let flag = |key| self.optional(table, key, Self::flag).map(Option::unwrap_or_default);
        Ok(Display {
            mode: self.optional(table, "mode", Self::keyword)?.unwrap_or(usual.mode),
            net: flag("net")?,
            knots: flag("knots")?,
            wireframe: flag("wireframe")?,
            ghost: flag("ghost")?,
            comb: flag("comb")?,
            paths: flag("paths")?,
            features: flag("features")?,
            edges: flag("edges")?,
            section: self.optional(table, "section", Self::section)?,
            background: self
                .optional(table, "background", Self::color)?
                .unwrap_or(usual.background),
            line_width: self.bounded(table, "line_width", 0.1..=100.0)?.unwrap_or(usual.line_width),
            curvature_range: self.bounded(table, "curvature_range", POSITIVE)?,
            density: self.bounded(table, "density", 0.01..=16.0)?.unwrap_or(usual.density),
            studio: flag("studio")?,
            pull_direction: self.optional(table, "pull_direction", Self::direction)?,
            draft_angle: self
                .bounded(table, "draft_angle", 0.0..=90.0)?
                .unwrap_or(usual.draft_angle),
        })
    }

    fn section(&self, table: &Node) -> Result<Section> {
        self.keys(table, "a section", &["normal", "offset"])?;
        let normal = self.direction(self.required(table, "normal", "[1, 0, 0]")?)?;
        Ok(Section { normal, offset: self.optional(table, "offset", Self::number)? })
    }

    fn direction(&self, node: &Node) -> Result<DVec3> {
        let direction = Some(self.point(node)?).filter(|it| it.length().is_normal());
        direction.ok_or_else(|| self.unexpected(node, "a direction"))
    }

    pub fn light(&self, table: &Node) -> Result<Light> {
        self.keys(table, "the light", &["azimuth", "elevation"])?;
        let usual = Light::default();
        Ok(Light {
            azimuth: self.optional(table, "azimuth", Self::number)?.unwrap_or(usual.azimuth),
            elevation: self.bounded(table, "elevation", -90.0..=90.0)?.unwrap_or(usual.elevation),
        })
    }
}

impl Writer {
    pub fn camera(&self, camera: &Camera) -> Node {
        let usual = Camera::default();
        Node::table([
            ("azimuth", camera.azimuth.map(Node::from)),
            ("elevation", camera.elevation.map(Node::from)),
            ("projection", camera.projection.map(|projection| projection.word().into())),
            ("target", camera.target.map(|target| Node::list(target.to_array()))),
            ("distance", camera.distance.map(Node::from)),
            ("zoom", self.unless(camera.zoom, &usual.zoom)),
            ("fov", self.unless(camera.fov, &usual.fov)),
            ("up", self.unless(camera.up.word(), &usual.up.word())),
        ])
    }

    pub fn display(&self, display: &Display) -> Node {
        let usual = Display::default();
        let [background, paper] = [display, &usual].map(|it| it.background.to_string());
        Node::table([
            ("mode", self.unless(display.mode.word(), &usual.mode.word())),
            ("net", self.unless(display.net, &usual.net)),
            ("knots", self.unless(display.knots, &usual.knots)),
            ("wireframe", self.unless(display.wireframe, &usual.wireframe)),
            ("ghost", self.unless(display.ghost, &usual.ghost)),
            ("comb", self.unless(display.comb, &usual.comb)),
            ("paths", self.unless(display.paths, &usual.paths)),
            ("features", self.unless(display.features, &usual.features)),
            ("edges", self.unless(display.edges, &usual.edges)),
            (
                "section",
                display.section.map(|Section { normal, offset }| {
                    Node::table([
                        ("normal", Some(Node::list(normal.to_array()))),
                        ("offset", offset.map(Node::from)),
                    ])
                }),
            ),
            ("background", self.unless(background.as_str(), &paper.as_str())),
            ("line_width", self.unless(display.line_width, &usual.line_width)),
            ("curvature_range", display.curvature_range.map(Node::from)),
            ("density", self.unless(display.density, &usual.density)),
            ("studio", self.unless(display.studio, &usual.studio)),
            ("pull_direction", display.pull_direction.map(|it| Node::list(it.to_array()))),
            ("draft_angle", self.unless(display.draft_angle, &usual.draft_angle)),
        ])
    }

    pub fn light(&self, light: Light) -> Node {
        Node::table([
            ("azimuth", self.unless(light.azimuth, &Light::default().azimuth)),
            ("elevation", self.unless(light.elevation, &Light::default().elevation)),
        ])
    }
}
