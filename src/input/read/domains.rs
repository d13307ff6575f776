//! What a geodatabase's codes mean: its coded domains, and its subtypes.

// The `gdal` crate does not wrap field domains.
#![allow(unsafe_code)]

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::CString;
use std::sync::Arc;

use gdal::{Dataset, Metadata};
use gdal_sys as sys;

use super::gdal_session::c_text;
use super::geodatabase::definition;
use crate::input::table::{Domain, Table, same_name};

/// The coded domain of this name, if there is one.
pub fn domain_named(dataset: &Dataset, name: &str) -> Option<Domain> {
    let name = CString::new(name).ok().filter(|name| !name.is_empty())?;
    // SAFETY: the dataset owns the domain, whose list of values ends with a null code.
    unsafe {
        let domain = sys::GDALDatasetGetFieldDomain(dataset.c_dataset(), name.as_ptr());
        if domain.is_null()
            || sys::OGR_FldDomain_GetDomainType(domain) != sys::OGRFieldDomainType::OFDT_CODED
        {
            return None;
        }
        let mut labels = Domain::new();
        let mut entry = sys::OGR_CodedFldDomain_GetEnumeration(domain);
        while let Some(value) = entry.as_ref().filter(|value| !value.pszCode.is_null()) {
            let (code, label) = (c_text(value.pszCode), c_text(value.pszValue));
            if !label.trim().is_empty() {
                // A real code is stored as `8.000`, and its cell reads as `8`.
                let real = code.parse::<f64>().ok().filter(|_| code.contains('.'));
                labels.insert(
                    real.map_or(code.trim().into(), |code| code.to_string()),
                    label.trim().into(),
                );
            }
            entry = entry.add(1);
        }
        Some(labels)
    }
}

/// Labels a geodatabase layer's subtypes, which GDAL leaves in the layer's XML definition.
pub fn label_subtypes(dataset: &Dataset, layer: &str, table: &mut Table) {
    // The QGIS plugin keeps it with its copy of the layer.
    let copied = || dataset.layer_by_name(layer).ok()?.metadata_item("ESRI_LAYER_DEFINITION", "");
    if let Some(xml) = definition(dataset, layer).or_else(copied) {
        apply_subtypes(&xml, table, |name| domain_named(dataset, name));
    }
}

/// Each subtype can give a column another domain. A code that the subtypes in use label
/// differently stays a code.
fn apply_subtypes(
    xml: &str,
    table: &mut Table,
    domain_named: impl Fn(&str) -> Option<Domain>,
) -> Option<()> {
    let field = text_of(xml, "SubtypeFieldName")?;
    let in_use = table.find(&field).map(|codes| {
        (0..codes.len()).map(|row| codes.text(row).into_owned()).collect::<BTreeSet<_>>()
    });
    let mut labels: BTreeMap<String, BTreeMap<String, Option<String>>> = BTreeMap::new();
    let mut add = |column: &str, code: String, label: String| {
        let known = labels
            .entry(column.to_owned())
            .or_default()
            .entry(code)
            .or_insert_with(|| Some(label.clone()));
        *known = known.take().filter(|known| *known == label);
    };
    for subtype in xml.split("</Subtype>") {
        let Some((code, name)) =
            text_of(subtype, "SubtypeCode").zip(text_of(subtype, "SubtypeName"))
        else {
            continue;
        };
        let is_used = in_use.as_ref().is_none_or(|codes| codes.contains(&code));
        add(&field, code, name);
        // The first subtype follows the layer's own list of fields.
        let own = subtype.rsplit("<SubtypeName>").next().filter(|_| is_used).unwrap_or_default();
        for info in own.split("</SubtypeFieldInfo>") {
            if let Some((column, domain)) =
                text_of(info, "FieldName").zip(text_of(info, "DomainName"))
            {
                domain_named(&domain)
                    .into_iter()
                    .flatten()
                    .for_each(|(code, label)| add(&column, code, label));
            }
        }
    }
    for column in &mut table.columns {
        if let Some((_, labels)) = labels.iter().find(|(name, _)| same_name(name, &column.name)) {
            let domain = Arc::make_mut(column.domain.get_or_insert_default());
            for (code, label) in labels {
                match label {
                    Some(label) => domain.insert(code.clone(), label.clone()),
                    None => domain.remove(code),
                };
            }
        }
    }
    Some(())
}

/// The text of the first element of this name, unless it is empty.
fn text_of(xml: &str, element: &str) -> Option<String> {
    let text = xml.split_once(&format!("<{element}>"))?.1.split_once('<')?.0.trim();
    let entities =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
    (!text.is_empty()).then(|| {
        entities.iter().fold(text.to_owned(), |text, (entity, letter)| text.replace(entity, letter))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::table::{Cells, SourceColumn};

    #[test]
    fn subtypes_label_their_field_and_lend_their_domains() {
        let subtype = |code: u8, name: &str, domain: &str| {
            format!(
                "<Subtype><SubtypeName>{name}</SubtypeName><SubtypeCode>{code}</SubtypeCode><SubtypeFieldInfo>\
                <FieldName>Material</FieldName><DomainName>{domain}</DomainName></SubtypeFieldInfo></Subtype>"
            )
        };
        let subtypes = [
            subtype(1, "Gravity", "a"),
            subtype(2, "Force &amp; vacuum", "b"),
            subtype(3, "Unused", "c"),
        ];
        let xml = format!("<SubtypeFieldName>GROUP</SubtypeFieldName>{}", subtypes.concat());
        let columns =
            ["GROUP", "MATERIAL"].map(|name| SourceColumn::new(name, Cells::Integers(vec![1, 2])));
        let mut table = Table { columns: columns.into(), ..Table::default() };
        apply_subtypes(&xml, &mut table, |name| {
            let first = if name == "c" { "Brick" } else { "PVC" };
            Some([("1".into(), first.into()), ("2".into(), name.into())].into())
        });
        assert_eq!(table.columns[0].label("2"), Some("Force & vacuum"));
        assert_eq!([table.columns[1].label("1"), table.columns[1].label("2")], [Some("PVC"), None]);
    }
}
