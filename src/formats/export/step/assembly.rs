//! The tree of instances, as products that place each other.
//!
//! A scene lists every instance of a subassembly with all its children. STEP defines a subassembly
//! once, so instances with the same name and the same contents become one product here. A product
//! either holds shapes or places others, and never does both.

use std::cmp::Reverse;
use std::io;

use glam::{DAffine3, DMat3};
use rustc_hash::FxHashMap;

use super::entities::Entities;
use super::product::{Component, Contexts, Product};
use crate::scene::{Assembly, has_square_axes};

/// Whether STEP can place a product by a matrix: it must not mirror, scale or shear.
pub(in crate::formats::export) fn can_place_by(matrix: DMat3) -> bool {
    /// Lengths may change by this share, which is the default tolerance of NURBS.
    const STRETCH: f64 = 1e-7;

    let keeps_length = |axis: usize| (matrix.col(axis).length() - 1.0).abs() <= STRETCH;
    has_square_axes(matrix) && (0..3).all(keeps_length) && matrix.determinant() > 0.0
}

/// A [`Component`] whose product is an index, so that the contents of assemblies can be compared.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Usage<'a> {
    name: &'a str,
    product: usize,
    placement_bits: [u64; 12],
}

impl<'a> Usage<'a> {
    fn new(name: &'a str, product: usize, placement: DAffine3) -> Self {
        Self { name, product, placement_bits: placement.to_cols_array().map(f64::to_bits) }
    }

    fn placement(&self) -> DAffine3 {
        DAffine3::from_cols_array(&self.placement_bits.map(f64::from_bits))
    }
}

/// The products of an assembly that have been written.
pub(super) struct Tree<'a> {
    contexts: &'a Contexts,
    /// Within this distance, the points of an assembly's space are one.
    closeness: f64,
    products: Vec<Product>,
    /// For each product, how often it is placed in others or stands at the top.
    uses: Vec<usize>,
    /// The products that hold the shapes of each part.
    of_part: FxHashMap<usize, Vec<usize>>,
    /// The product of each assembly, by its name and contents.
    assemblies: FxHashMap<(&'a str, Vec<Usage<'a>>), usize>,
}

impl<'a> Tree<'a> {
    pub fn new(contexts: &'a Contexts, closeness: f64) -> Self {
        let (products, uses, of_part, assemblies) = Default::default();
        Self { contexts, closeness, products, uses, of_part, assemblies }
    }

    /// Records a product that holds shapes of a part.
    pub fn add_to_part(&mut self, part: usize, product: Product) {
        let index = self.add(product);
        self.of_part.entry(part).or_default().push(index);
    }

    /// Writes the products that place the parts. If the top of the tree needs one, it has `name`.
    pub fn write(
        mut self,
        file: &mut Entities<'_>,
        assembly: &'a Assembly,
        name: &'a str,
    ) -> io::Result<()> {
        let instances = &assembly.instances;
        let depths = assembly.inherit(0, |above, _, _| above + 1);
        let mut deepest_first: Vec<_> = (0..instances.len()).collect();
        deepest_first.sort_by_key(|&index| Reverse(depths[index]));

        let (mut children, mut roots) = (vec![Vec::new(); instances.len()], Vec::new());
        for index in deepest_first {
            let (instance, below) = (&instances[index], std::mem::take(&mut children[index]));
            let own = instance.part.and_then(|part| self.of_part.get(&part));
            let product = match own.map_or(&[][..], Vec::as_slice) {
                [] if below.is_empty() => continue,
                &[only] if below.is_empty() => only,
                own => {
                    let in_place =
                        |&product| Usage::new(&instance.name, product, DAffine3::IDENTITY);
                    let usages = own.iter().map(in_place).chain(below).collect();
                    self.assembly(file, &instance.name, usages)?
                }
            };
            let usage = Usage::new(instance.own_name(), product, instance.placement);
            instance.parent.map_or(&mut roots, |parent| &mut children[parent]).push(usage);
        }

        // A reader shows each product that no other places, once and where it is.
        roots.iter().for_each(|root| self.uses[root.product] += 1);
        roots.retain(|root| self.uses[root.product] > 1 || root.placement() != DAffine3::IDENTITY);
        if !roots.is_empty() {
            self.assembly(file, name, roots)?;
        }
        Ok(())
    }

    fn add(&mut self, product: Product) -> usize {
        self.products.push(product);
        self.uses.push(0);
        self.products.len() - 1
    }

    /// The product with this name and these contents. It is written if it is new.
    fn assembly(
        &mut self,
        file: &mut Entities<'_>,
        name: &'a str,
        usages: Vec<Usage<'a>>,
    ) -> io::Result<usize> {
        if let Some(&known) = self.assemblies.get(&(name, usages.clone())) {
            return Ok(known);
        }
        let component = |usage: &Usage<'a>| Component {
            name: usage.name,
            product: &self.products[usage.product],
            placement: usage.placement(),
        };
        let components: Vec<_> = usages.iter().map(component).collect();
        let space = self.contexts.space(file, self.closeness)?;
        let product = self.contexts.assembly(file, name, &components, &space)?;
        usages.iter().for_each(|usage| self.uses[usage.product] += 1);
        let index = self.add(product);
        self.assemblies.insert((name, usages), index);
        Ok(index)
    }
}
