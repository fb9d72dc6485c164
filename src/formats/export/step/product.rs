//! Products: the named things of a STEP file, each of which holds shapes or places other products.

use std::io;

use glam::DAffine3;

use super::entities::{Entities, list, real, text};
use crate::scene::Unit;

/// The entities that every product refers to.
pub(super) struct Contexts {
    product: String,
    definition: String,
    length_unit: String,
    /// The units of lengths, angles and solid angles.
    units: String,
    /// The context of curves in a surface's parameters.
    pub plane: String,
}

/// The entities by which an assembly refers to a product.
pub(super) struct Product {
    definition: String,
    representation: String,
    /// The frame of its own coordinates.
    origin: String,
}

/// A solid, a sheet or a curve, as a product lists it.
pub(super) struct Item {
    pub form: Form,
    pub entity: String,
}

/// STEP lists the items of each form in a representation of their own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Solid,
    Sheet,
    Curve,
}

/// One use of a product in an assembly.
pub(super) struct Component<'a> {
    pub name: &'a str,
    pub product: &'a Product,
    /// A rigid motion.
    pub placement: DAffine3,
}

impl Form {
    const ALL: [Self; 3] = [Self::Solid, Self::Sheet, Self::Curve];

    fn representation(self) -> &'static str {
        match self {
            Self::Solid => "ADVANCED_BREP_SHAPE_REPRESENTATION",
            Self::Sheet => "MANIFOLD_SURFACE_SHAPE_REPRESENTATION",
            Self::Curve => "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION",
        }
    }
}

impl Contexts {
    pub fn new(file: &mut Entities<'_>, unit: Unit) -> io::Result<Self> {
        let application = file
            .add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")?;
        file.add(format_args!("APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"))?;
        let length_unit = length_unit(file, unit)?;
        let angle = file.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")?;
        let solid_angle = file.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())")?;
        Ok(Self {
            product: file.add(format_args!("PRODUCT_CONTEXT('',{application},'mechanical')"))?,
            definition: file.add(format_args!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"))?,
            units: list([&length_unit, &angle, &solid_angle]),
            length_unit,
            plane: file.add("(GEOMETRIC_REPRESENTATION_CONTEXT(2) PARAMETRIC_REPRESENTATION_CONTEXT() REPRESENTATION_CONTEXT('',''))")?,
        })
    }

    /// A new space of coordinates, in which points within `closeness` of each other are one.
    pub fn space(&self, file: &mut Entities<'_>, closeness: f64) -> io::Result<String> {
        let uncertainty = file.add(format_args!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{},'distance_accuracy_value','')",
            real(closeness.max(f64::MIN_POSITIVE)),
            self.length_unit
        ))?;
        file.add(format_args!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty})) \
             GLOBAL_UNIT_ASSIGNED_CONTEXT({}) REPRESENTATION_CONTEXT('',''))",
            self.units
        ))
    }

    /// A product that holds shapes.
    pub fn part(
        &self,
        file: &mut Entities<'_>,
        name: &str,
        items: &[Item],
        space: &str,
    ) -> io::Result<Product> {
        let (name, origin) = (text(name), file.placement(DAffine3::IDENTITY)?);
        let mut representations = Vec::new();
        for form in Form::ALL.into_iter().filter(|&form| items.iter().any(|item| item.form == form))
        {
            let of_form = items.iter().filter(|item| item.form == form).map(|item| &item.entity);
            let (kind, listed) = (form.representation(), list(of_form.chain([&origin])));
            representations.push(file.add(format_args!("{kind}({name},{listed},{space})"))?);
        }
        if let [only] = &representations[..] {
            return self.product(file, &name, only.clone(), origin);
        }
        let whole = file.add(format_args!("SHAPE_REPRESENTATION({name},({origin}),{space})"))?;
        for of_form in representations {
            file.add(format_args!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{whole},{of_form})"))?;
        }
        self.product(file, &name, whole, origin)
    }

    /// A product that places others.
    pub fn assembly(
        &self,
        file: &mut Entities<'_>,
        name: &str,
        components: &[Component<'_>],
        space: &str,
    ) -> io::Result<Product> {
        let (name, origin) = (text(name), file.placement(DAffine3::IDENTITY)?);
        let frames = components.iter().map(|component| file.placement(component.placement));
        let frames = frames.collect::<io::Result<Vec<_>>>()?;
        let listed = list([&origin].into_iter().chain(&frames));
        let whole = file.add(format_args!("SHAPE_REPRESENTATION({name},{listed},{space})"))?;
        let assembly = self.product(file, &name, whole, origin)?;
        for (component, frame) in components.iter().zip(&frames) {
            assembly.place(file, component, frame)?;
        }
        Ok(assembly)
    }

    fn product(
        &self,
        file: &mut Entities<'_>,
        quoted_name: &str,
        representation: String,
        origin: String,
    ) -> io::Result<Product> {
        let product =
            file.add(format_args!("PRODUCT({quoted_name},{quoted_name},'',({}))", self.product))?;
        file.add(format_args!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"))?;
        let formation = file.add(format_args!("PRODUCT_DEFINITION_FORMATION('','',{product})"))?;
        let definition = file
            .add(format_args!("PRODUCT_DEFINITION('design','',{formation},{})", self.definition))?;
        let shape = file.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})"))?;
        file.add(format_args!("SHAPE_DEFINITION_REPRESENTATION({shape},{representation})"))?;
        Ok(Product { definition, representation, origin })
    }
}

impl Product {
    /// Puts a component's origin at `frame`, which is an item of this product's representation.
    fn place(
        &self,
        file: &mut Entities<'_>,
        component: &Component<'_>,
        frame: &str,
    ) -> io::Result<()> {
        let Self { definition, representation, origin } = component.product;
        let motion =
            file.add(format_args!("ITEM_DEFINED_TRANSFORMATION('','',{origin},{frame})"))?;
        let relationship = file.add(format_args!(
            "(REPRESENTATION_RELATIONSHIP('','',{representation},{}) \
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion}) SHAPE_REPRESENTATION_RELATIONSHIP())",
            self.representation
        ))?;
        // A usage needs an identifier that no other has, and the number of its frame is one.
        let usage = file.add(format_args!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{}',{},'',{},{definition},$)",
            frame.trim_start_matches('#'),
            text(component.name),
            self.definition
        ))?;
        let shape = file.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{usage})"))?;
        file.add(format_args!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relationship},{shape})"))
            .map(drop)
    }
}

fn length_unit(file: &mut Entities<'_>, unit: Unit) -> io::Result<String> {
    let prefix = match unit {
        Unit::Millimetre | Unit::Inch => ".MILLI.",
        Unit::Centimetre => ".CENTI.",
        Unit::Metre => "$",
    };
    let metric =
        file.add(format_args!("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.))"))?;
    if unit != Unit::Inch {
        return Ok(metric);
    }
    let measure =
        file.add(format_args!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),{metric})"))?;
    let exponents = file.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")?;
    file.add(format_args!(
        "(CONVERSION_BASED_UNIT('INCH',{measure}) LENGTH_UNIT() NAMED_UNIT({exponents}))"
    ))
}
