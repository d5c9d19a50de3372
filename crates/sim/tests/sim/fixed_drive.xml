<?xml version="1.0"?>
<!-- An invented drive with fixed PDOs, one of them with a stray sub-index, a start-up command and no mode without SYNC0. -->
<EtherCATInfo>
  <Vendor><Id>#x1234</Id></Vendor>
  <Descriptions><Devices><Device>
    <Type ProductCode="#x55" RevisionNo="2">Fixed</Type>
    <Name>Drive with fixed maps</Name>
    <Profile><ProfileNo>402</ProfileNo><Dictionary><Objects>
      <Object>
        <Index>#x2001</Index><Name>Filter</Name><Type>INT</Type><BitSize>16</BitSize>
        <Info><MinData>F6FF</MinData><MaxData>0A00</MaxData><DefaultData>0300</DefaultData></Info>
        <Flags><Access WriteRestrictions="PreOP">rw</Access></Flags>
      </Object>
    </Objects></Dictionary></Profile>
    <Sm DefaultSize="128" StartAddress="#x1000" ControlByte="#x26" Enable="1">MBoxOut</Sm>
    <Sm DefaultSize="128" StartAddress="#x1080" ControlByte="#x22" Enable="1">MBoxIn</Sm>
    <Sm StartAddress="#x1100" ControlByte="#x64" Enable="1">Outputs</Sm>
    <Sm StartAddress="#x1400" ControlByte="#x20" Enable="1">Inputs</Sm>
    <RxPdo Fixed="1" Sm="2">
      <Index>#x1701</Index><Exclude>#x1702</Exclude>
      <Entry><Index>#x6040</Index><SubIndex>0</SubIndex><BitLen>16</BitLen></Entry>
      <Entry><Index>#x607A</Index><SubIndex>0</SubIndex><BitLen>32</BitLen></Entry>
    </RxPdo>
    <RxPdo Fixed="1">
      <Index>#x1702</Index>
      <Entry><Index>#x6040</Index><SubIndex>0</SubIndex><BitLen>16</BitLen></Entry>
      <Entry><Index>#x60FF</Index><SubIndex>0</SubIndex><BitLen>32</BitLen></Entry>
      <Entry><Index>#x6072</Index><SubIndex>0</SubIndex><BitLen>16</BitLen></Entry>
    </RxPdo>
    <TxPdo Fixed="1" Sm="3">
      <Index>#x1B01</Index>
      <Entry><Index>#x6041</Index><SubIndex>0</SubIndex><BitLen>16</BitLen></Entry>
      <Entry><Index>#x6064</Index><SubIndex>1</SubIndex><BitLen>32</BitLen></Entry>
    </TxPdo>
    <Mailbox><CoE PdoAssign="1" PdoConfig="1">
      <InitCmd><Transition>PS</Transition><Index>#x6060</Index><SubIndex>0</SubIndex><Data>08</Data></InitCmd>
    </CoE></Mailbox>
    <Dc><OpMode><Name>DC</Name><AssignActivate>#x300</AssignActivate></OpMode></Dc>
  </Device></Devices></Descriptions>
</EtherCATInfo>
