<?xml version="1.0"?>
<!-- A made-up output terminal with no firmware: the second byte of its ConfigData turns device emulation on. -->
<EtherCATInfo>
  <Vendor><Id>#x7001</Id><Name>Example</Name></Vendor>
  <Descriptions><Devices><Device>
    <Type ProductCode="#x43" RevisionNo="1">PLAIN-1</Type>
    <Name>Plain terminal</Name>
    <Sm StartAddress="#x0F00" ControlByte="#x44" Enable="1">Outputs</Sm>
    <RxPdo Fixed="1" Sm="0"><Index>#x1600</Index>
      <Entry><Index>#x7000</Index><SubIndex>1</SubIndex><BitLen>1</BitLen></Entry>
    </RxPdo>
    <Eeprom><ConfigData>0401</ConfigData></Eeprom>
  </Device></Devices></Descriptions>
</EtherCATInfo>
