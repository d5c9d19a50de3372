//! The places to which any part of the screen may send the operator.

tabs!(Page {
    Position "Position" "位置",
    Program "Program" "程序",
    Offset "Offset" "刀补",
    Parameter "Parameter" "参数",
    Diagnosis "Diagnosis" "诊断",
    Alarm "Alarm" "报警",
    Graphics "Graphics" "图形",
    Setup "Setup" "设置",
    Part "Part" "零件",
});

tabs!(GraphicsTab {
    Side "XZ side" "XZ 平面",
    Face "C face" "C 轴端面",
    Proof "Prove-out" "程序校验",
});
