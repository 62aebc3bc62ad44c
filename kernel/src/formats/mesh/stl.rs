//! Binary STL, which has no units and no colours. Slicers take it to be in millimetres.

use crate::geometry::Point;
use crate::{Mesh, WriteError};

const HEADER: usize = 80;

impl Mesh {
    /// The mesh as a binary STL file in millimetres.
    pub fn to_stl(&self) -> Result<Vec<u8>, WriteError> {
        // A header that starts with "solid" would pass for the text format.
        let mut bytes = format!("{:HEADER$}\0\0\0\0", "pushpull, millimetres").into_bytes();
        let mut count = 0usize;
        for face in self.faces() {
            for triangle in &face.triangles {
                let corners = triangle.map(|index| Point::from(face.points[index as usize]));
                // Adding zero turns -0 into 0, so that a reader which compares bytes finds the corners shared.
                let [a, b, c] = corners.map(|corner| corner.coords.cast::<f32>().add_scalar(0.0));
                // Corners that single precision cannot tell apart leave a triangle that its neighbours close over.
                if a == b || b == c || c == a {
                    continue;
                }
                let normal = (corners[1] - corners[0]).cross(&(corners[2] - corners[0]));
                let normal = normal.try_normalize(0.0).unwrap_or_default().cast::<f32>();
                bytes.extend([normal, a, b, c].iter().flatten().flat_map(|x| x.to_le_bytes()));
                bytes.extend([0, 0]);
                count += 1;
            }
        }
        let count = u32::try_from(count).map_err(|_| WriteError::new("the mesh has too many triangles for STL"))?;
        bytes[HEADER..HEADER + 4].copy_from_slice(&count.to_le_bytes());
        Ok(bytes)
    }
}
