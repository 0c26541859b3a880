// The data that scene.cpp writes, and what the scripts pass among themselves. Lengths are in mm.

type Point = [number, number, number];
type Pose = [Point, Point, Point, Point];  // the images of the three axes and of the origin

interface PartData { low: Point; step: number; points: string; corners: string; faceStarts: string }
interface CalloutData { key: string; instance: number; lines: Point[][] }  // in the part's coordinates
interface ViewData {
  key: string;  // its requirement's mark; empty if it has several or none
  frame: Pose;
  section: boolean;
  instances: number[];
  gap: Point[];
  callouts: CalloutData[];
}
// A part or an instance is null if the page leaves it out.
interface SceneData {
  parts: (PartData | null)[];
  instances: ({part: number; pose: Pose} | null)[];
  marks: {key: string; part: number; faces: number[]; colour: string}[];
  views: ViewData[];
}

interface Pixel { x: number; y: number }
interface Rectangle { left: number; right: number; top: number; bottom: number }
interface Surface { triangles: THREE.BufferGeometry; edges: THREE.BufferGeometry }
type Segments = THREE.Vector3[][];

// An instance: `pose` places it in the assembly, and `matrix` on the stage.
interface PlacedPart { shape: PartShape; pose: THREE.Matrix4; matrix: THREE.Matrix4; solid: boolean; cut: Segments }
// The faces of a part that a dimension or an item of PMI governs; and those on one instance.
interface Mark { key: string; colour: string; shape: PartShape; surface: Surface }
interface Patch { mark: Mark; body: PlacedPart; cut: Segments }

interface Label {
  key: string; anchor: Pixel; cells: string[]; badge: Element | null; blamed: boolean;
  width: number; left: number; top: number;
}

interface Painter {
  rebuild(): void;  // after any change but the camera's
  paint(): void;
}
