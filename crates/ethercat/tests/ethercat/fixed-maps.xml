<?xml version="1.0"?>
<!-- A made-up drive that cannot be remapped. Its default PDOs lack the speed, and the better ones carry torque limits. -->
<EtherCATInfo>
  <Vendor><Id>#x7001</Id><Name>Example</Name></Vendor>
  <Descriptions><Devices><Device>
    <Type ProductCode="#x42" RevisionNo="1">FIXED-1</Type>
    <Name>Fixed drive</Name>
    <Info><StateMachine><Timeout><SafeopOpTimeout>30000</SafeopOpTimeout></Timeout></StateMachine></Info>
    <Sm StartAddress="#x1000" DefaultSize="32" ControlByte="#x26" Enable="1">MBoxOut</Sm>
    <Sm StartAddress="#x1080" DefaultSize="32" ControlByte="#x22" Enable="1">MBoxIn</Sm>
    <Sm StartAddress="#x1100" ControlByte="#x64" Enable="1">Outputs</Sm>
    <Sm StartAddress="#x1400" ControlByte="#x20" Enable="1">Inputs</Sm>
    <RxPdo Fixed="1" Sm="2"><Index>#x1701</Index><Exclude>#x1702</Exclude>
      <Entry><Index>#x6040</Index><SubIndex>0</SubIndex><BitLen>16</BitLen></Entry>
      <Entry><Index>#x607A</Index><SubIndex>0</SubIndex><BitLen>32</BitLen></Entry>
    </RxPdo>
    <RxPdo Fixed="1"><Index>#x1702</Index>
      <Entry><Index>#x6040</Index><SubIndex>0</SubIndex><BitLen>16</BitLen></Entry>
      <Entry><Index>#x6060</Index><SubIndex>0</SubIndex><BitLen>8</BitLen></Entry>
      <Entry><Index>#x607A</Index><SubIndex>0</SubIndex><BitLen>32</BitLen></Entry>
      <Entry><Index>#x60FF</Index><SubIndex>0</SubIndex><BitLen>32</BitLen></Entry>
      <Entry><Index>#x6072</Index><SubIndex>0</SubIndex><BitLen>16</BitLen></Entry>
    </RxPdo>
    <TxPdo Fixed="1" Sm="3"><Index>#x1B01</Index>
      <Entry><Index>#x6041</Index><SubIndex>0</SubIndex><BitLen>16</BitLen></Entry>
    </TxPdo>
    <TxPdo Fixed="1"><Index>#x1B02</Index>
      <Entry><Index>#x6064</Index><SubIndex>0</SubIndex><BitLen>32</BitLen></Entry>
    </TxPdo>
    <TxPdo Fixed="1"><Index>#x1B03</Index>
      <Entry><Index>#x60F4</Index><SubIndex>0</SubIndex><BitLen>32</BitLen></Entry>
    </TxPdo>
    <Mailbox><CoE PdoAssign="1" PdoConfig="0">
      <InitCmd><Transition>PS</Transition><Index>#x2101</Index><SubIndex>0</SubIndex><Data>3412</Data></InitCmd>
    </CoE></Mailbox>
    <Dc><OpMode><Name>DC</Name><AssignActivate>#x300</AssignActivate></OpMode></Dc>
  </Device></Devices></Descriptions>
</EtherCATInfo>
